#include "analysis/results/study.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

/* The least time that a run is taken to need, so that a ratio is always defined. */
static const double LEAST_SECONDS = 1e-6;

const char *cost_name(cost_kind kind) {
    static const char *const names[COST_KINDS] = {"evaluations", "iterations", "seconds",
                                                  "solver_seconds"};
    return names[kind];
}

double outcome_cost(const run_outcome *outcome, cost_kind kind) {
    if (!outcome->solved || isnan(outcome->costs[kind])) {
        return INFINITY;
    }
    return fmax(outcome->costs[kind], kind >= COST_SECONDS ? LEAST_SECONDS : 1);
}

run_outcome outcome_in_trace(const data_frame *trace, double gtol) {
    const frame_column *gnorm = frame_find(trace, "gnorm");
    const frame_column *f = frame_find(trace, "f");
    for (size_t row = 0; row < trace->rows; row++) {
        const double norm = frame_number(gnorm, row);
        if (norm <= gtol * fmax(frame_number(gnorm, 0), 1) && isfinite(norm) &&
            isfinite(frame_number(f, row))) {
            return (run_outcome){
                .solved = true,
                .f = frame_number(f, row),
                .costs = {[COST_EVALUATIONS] = frame_number(frame_find(trace, "evaluations"), row),
                          [COST_ITERATIONS] = frame_number(frame_find(trace, "iteration"), row),
                          [COST_SECONDS] = frame_number(frame_find(trace, "seconds"), row),
                          [COST_SOLVER_SECONDS] = NAN},
            };
        }
    }
    return (run_outcome){.f = NAN, .costs = {NAN, NAN, NAN, NAN}};
}

static secant_code loosen(study_run *run, double gtol, secant_error *error) {
    memory_pool *pool = pool_new();
    data_frame trace;
    secant_code code = source_trace(run->source, run->id, pool, &trace, error);
    if (code == SECANT_OK && trace.rows == 0 && run->recorded.solved) {
        code = error_set(error, SECANT_BAD_INPUT, "%s: run %s has no trace, which gtol %g needs",
                         run->source->path, run->id, gtol);
    }
    if (code == SECANT_OK) {
        const run_outcome found = outcome_in_trace(&trace, gtol);
        run->loosened = found.solved ? found : run->recorded;
        run->loosened_gtol = gtol;
    }
    pool_free(pool);
    return code;
}

secant_code study_outcome(const result_study *study, study_run *run, double gtol,
                          run_outcome *outcome, secant_error *error) {
    *outcome = run->recorded;
    if (isnan(gtol) || gtol == run->gtol) {
        return SECANT_OK;
    }
    if (strcmp(run->stop_rule, "relative") != 0) {
        return error_set(error, SECANT_BAD_INPUT,
                         "'%s' stopped by the rule %s, which cannot be applied to a trace; run the "
                         "sweep with gtol %g",
                         study->methods[run->method].name, run->stop_rule, gtol);
    }
    if (gtol < run->gtol) {
        return error_set(error, SECANT_BAD_INPUT,
                         "gtol %g is tighter than the %g at which '%s' stopped; run the sweep "
                         "with the tighter one",
                         gtol, run->gtol, study->methods[run->method].name);
    }
    const secant_code code = gtol == run->loosened_gtol ? SECANT_OK : loosen(run, gtol, error);
    *outcome = run->loosened;
    return code;
}
