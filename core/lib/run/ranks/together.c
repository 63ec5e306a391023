#include "run/ranks/together.h"

#include <string.h>

static bool may_differ(const char *key) {
    return strcmp(key, "max_seconds") == 0 || strcmp(key, "threads") == 0 ||
           strcmp(key, "trace_eigenvalues") == 0;
}

static void note_state(rank_team *team, const secant_state *state) {
    const double head[] = {state ? (double)state->pairs : -1,
                           state ? (double)state->evaluations : 0, state ? state->f : 0};
    team_note(team, head, sizeof head);
}

static void note_premises(const run_state *run) {
    for (size_t i = 0; i < run->method->value_count; i++) {
        const secant_value *value = &run->method->values[i];
        if (!may_differ(value->key)) {
            team_note(run->team, value->text, strlen(value->text));
        }
    }
    note_state(run->team, run->task.resume);
    note_state(run->team, run->task.warm_start);
}

secant_code run_join(run_state *run, secant_error *error) {
    secant_task *task = &run->task;
    double wanting =
        task->observer && !task->ignores_eigenvalues && run->settings[KEY_TRACE_EIGENVALUES] != 0;
    secant_code code = SECANT_OK;
    run->slice = (rank_slice){0, task->n};
    if (run->team) {
        run->team->view = &run->view;
        run->team->has_failed = &run->plugin_failed;
        note_premises(run);
        team_add(run->team, &wanting, 1);
        code = team_join(run->team, task, &run->slice, error);
    }
    run->eigenvalues_are_wanted = wanting > 0;
    return code;
}

/* The times stay each rank's own. */
secant_code run_part(run_state *run, secant_code code) {
    secant_result *result = run->result;
    const double seconds = result->seconds;
    const double solver_seconds = result->solver_seconds;
    const bool failed = code || result->status == SECANT_ERROR || result->status == SECANT_CRASHED;
    const rank_knowledge knows = run->stopped_by_others ? KNOWS_NOTHING
                                 : failed               ? KNOWS_FAILURE
                                                        : KNOWS_ENDING;
    team_part(run->team, knows, &code, result, sizeof *result, result->message);
    result->seconds = seconds;
    result->solver_seconds = solver_seconds;
    return code;
}
