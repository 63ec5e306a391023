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

/* If the state was not saved by this method, but by what its name meant in an earlier release,
 * returns that one, which the caller destroys. Otherwise NULL. */
secant_method *premises_former_method(const secant_method *method, const secant_state *state);

/* A copy of the bounds of the saved run. Released states do not hold theirs. */
box premises_bounds(const secant_state *state, arena *memory);

#endif
