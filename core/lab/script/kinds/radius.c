/* A radius rule written in Lua. */
#include "script/callees/relays.h"
#include "script/fields.h"
#include "script/kinds/readers.h"
#include "script/values.h"

#include <math.h>
#include <string.h>

static const table_form trial_form = {"trial", (const field[]){TRIAL_FIELDS, {0}}};

static bool read_verdict(secant_context *context, secant_verdict *verdict) {
    static const char *const keys[] = {"rho", "exact", NULL};
    const int first = instance_result(context);
    return values_read_boolean(context, first, "the first result, accept,", &verdict->accept) &&
           values_read_number(context, first + 1, "the second result, radius,", &verdict->radius) &&
           values_check_keys(context, first + 2, "the third result", keys) &&
           values_number_field(context, first + 2, "rho", &verdict->rho) &&
           (!SECANT_HAS(verdict, exact) ||
            values_boolean_field(context, first + 2, "exact", &verdict->exact));
}

static void judge(secant_context *context, const secant_trial *trial, secant_verdict *verdict) {
    secant_trial whole = {.gnorm = NAN, .gnorm_new = NAN}; /* an older program's is shorter */
    memcpy(&whole, trial, trial->size < sizeof whole ? trial->size : sizeof whole);
    fields_push(instance_begin(context, SLOT_FUNCTION), &trial_form, &whole);
    instance_allow_callees(context, relay_radius, &whole);
    if (instance_finish(context, 3)) {
        read_verdict(context, verdict);
    }
}

const secant_plugin script_radius_reader = {
    READER(SECANT_RADIUS, "function(trial, run)", script_instance),
    .create = instance_create,
    .radius = judge,
};
