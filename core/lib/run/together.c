#include "run/together.h"

#include <string.h>

static bool may_differ(const char *key) {
    return strcmp(key, "max_seconds") == 0 || strcmp(key, "threads") == 0 ||
           strcmp(key, "trace_eigenvalues") == 0;
}

static void require_equal_states(space *in, const secant_state *state) {
    const double head[] = {state ? (double)state->pairs : -1,
                           state ? (double)state->evaluations : 0, state ? state->f : 0};
    space_require_equal(in, head, sizeof head);
}

static void require_equal_premises(const run_state *run) {
    for (size_t i = 0; i < run->method->value_count; i++) {
        const secant_value *value = &run->method->values[i];
        if (!may_differ(value->key)) {
            space_require_equal(run->space, value->text, strlen(value->text));
        }
    }
    const bool is_preconditioned = run->task.preconditioner != NULL;
    space_require_equal(run->space, &is_preconditioned, sizeof is_preconditioned);
    require_equal_states(run->space, run->task.resume);
    require_equal_states(run->space, run->task.warm_start);
}

secant_code run_join(run_state *run, secant_error *error) {
    const secant_task *task = &run->task;
    run->eigenvalues_are_wanted =
        task->observer && !task->ignores_eigenvalues && run->settings[KEY_TRACE_EIGENVALUES] != 0;
    run->news = space_news(run->space);
    require_equal_premises(run);
    const secant_code code = space_join(run->space, &run->view, &run->plugin_failed,
                                        &run->eigenvalues_are_wanted, error);
    run->variables = space_variables(run->space);
    return code;
}

/* The times stay each rank's own. */
secant_code run_part(run_state *run, secant_code code) {
    secant_result *result = run->result;
    const double seconds = result->seconds;
    const double solver_seconds = result->solver_seconds;
    const double preconditioner_seconds = result->preconditioner_seconds;
    const bool failed = code || result->status == SECANT_ERROR || result->status == SECANT_CRASHED;
    const rank_knowledge knows = run->stopped_by_others ? KNOWS_NOTHING
                                 : failed               ? KNOWS_FAILURE
                                                        : KNOWS_ENDING;
    space_close(run->space, &run->task,
                (call_outcome){knows, &code, result, sizeof *result, result->message});
    result->seconds = seconds;
    result->solver_seconds = solver_seconds;
    result->preconditioner_seconds = preconditioner_seconds;
    return code;
}
