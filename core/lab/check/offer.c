/* What a problem gives as M. A function's operations are tried directly. A matrix or a Jacobian
 * goes to the plugin `given`, which refuses here what it would refuse in a run. */
#include "check/contracts.h"
#include "check/operator.h"
#include "script/script.h"

#include <glib.h>
#include <string.h>

typedef struct {
    const secant_context *problem;
    const double *x;
} offer_at;

static bool apply(void *user, secant_operation operation, const double *v, double *out) {
    const offer_at *at = user;
    const secant_preconditioner *own = at->problem->preconditioner;
    own->apply(at->problem->n, at->x, operation, v, out, own->user);
    return !secant_context_failure(at->problem);
}

/* Whether the plugin takes it, for the first iteration of a run from x. */
static void judge_in_run(examiner *exam, const double *x, const char *property) {
    static const secant_setting settings[] = {
        {"preconditioner", "given"}, {"max_iterations", "1"}, {"gtol", "0"}};
    secant_error error;
    secant_method *method = secant_method_create(exam->subject->registry, NULL, &error);
    bool failed = !method;
    for (size_t i = 0; !failed && i < G_N_ELEMENTS(settings); i++) {
        failed = secant_method_set(method, settings[i].name, settings[i].value, &error);
    }
    double *start = g_memdup2(x, exam->first->n * sizeof *x);
    const secant_task task = {.size = sizeof task, .x = start};
    secant_result result;
    if (failed) {
        exam_cannot_start(exam, &error);
    } else {
        const secant_code code = secant_solve_problem(method, exam->first, &task, &result);
        if (exam_still_runs(exam)) {
            exam_require(exam, property, !code && result.status != SECANT_ERROR, "%s",
                         result.message);
        }
    }
    g_free(start);
    secant_method_destroy(method);
}

void examine_offer(examiner *exam, const double *x) {
    const secant_preconditioner *own = exam->first->preconditioner;
    if (!own || secant_context_failure(exam->first)) {
        return;
    }
    if (own->apply) {
        const checked_operator subject = {.n = exam->first->n,
                                          .operations =
                                              own->operations ? own->operations : SECANT_SOLVE,
                                          .apply = apply,
                                          .user = &(offer_at){exam->first, x}};
        examine_operator(exam, &subject);
        exam_still_runs(exam);
    } else if (own->jacobian) {
        judge_in_run(exam, x, "the Jacobian is finite, with a column for each variable");
        exam_leaves_out(exam, "the Jacobian's entries, since the residuals are not seen");
    } else {
        judge_in_run(exam, x, "M is a symmetric positive definite matrix");
    }
}

static void note_unused(void *exam, const char *key, const char *value) {
    if (strcmp(key, "unused") == 0) {
        exam_prefer(exam, "its fields for M fit", false, "%s", value);
    }
}

void examine_unused_fields(examiner *exam) {
    if (script_is_plugin(exam->first->plugin)) {
        exam->first->plugin->describe(exam->first, note_unused, exam);
    }
}
