/* What a resumed run must share with the one that was saved: the layout, the bounds and the method.
 */
#ifndef SECANT_STATE_PREMISES_H
#define SECANT_STATE_PREMISES_H

#include "method/method.h"
#include "registry/context.h"
#include "state/tape.h"
#include "support/box.h"

/* Writes them, or reads them and says how the saved run differs. */
secant_code premises_carry(const resolved_method *method, const run_variables *variables, tape *on,
                           secant_error *error);

#endif
