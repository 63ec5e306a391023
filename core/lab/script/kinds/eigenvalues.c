/* A change to the eigenvalues, written in Lua. */
#include "script/callees/relays.h"
#include "script/kinds/readers.h"
#include "script/values.h"

#include <math.h>

static void change(secant_context *context, size_t count, double *lambda) {
    values_push_list(instance_begin(context, SLOT_FUNCTION), lambda, count);
    instance_allow_callees(context, relay_eigenvalues, &count);
    if (!instance_finish(context, 1) ||
        !values_read_list(context, -1, "the result", lambda, count)) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (isnan(lambda[i])) {
            instance_blame(context, "eigenvalue %zu of the result is not a number", i + 1);
        }
    }
}

const secant_plugin script_eigenvalues_reader = {
    READER(SECANT_EIGENVALUES, "function(lambda, run)", script_instance),
    .create = instance_create,
    .eigenvalues = change,
};
