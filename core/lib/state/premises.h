/* What a resumed run must share with the one that was saved: the bounds, the slices and the method.
 */
#ifndef SECANT_STATE_PREMISES_H
#define SECANT_STATE_PREMISES_H

#include "method/method.h"
#include "registry/context.h"
#include "state/named.h"

/* Writes them, or reads them and says how the saved run differs. */
secant_code premises_carry(const resolved_method *method, const run_variables *variables,
                           named_fields *fields, secant_error *error);

/* A copy of the bounds of the saved run. Released states do not hold theirs. */
box premises_bounds(const secant_state *state, arena *memory);

#endif
