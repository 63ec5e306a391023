#include "analysis/results/study.h"
#include "analysis/stats/target.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

/* The least time that a run is taken to need, so that a ratio is always defined. */
static const double LEAST_SECONDS = 1e-6;

const char *cost_name(cost_kind kind) {
    static const char *const names[COST_KINDS] = {"evaluations", "iterations", "values",
                                                  "gradients",   "products",   "solves",
                                                  "jacobians",   "seconds",    "solver_seconds"};
    return names[kind];
}

const char *cost_limit_name(cost_kind kind) {
    static const char *const names[COST_KINDS] = {
        [COST_EVALUATIONS] = "max_evaluations", [COST_ITERATIONS] = "max_iterations",
        [COST_VALUES] = "max_evaluations",      [COST_GRADIENTS] = "max_evaluations",
        [COST_SECONDS] = "max_seconds",         [COST_SOLVER_SECONDS] = "max_seconds"};
    return names[kind];
}

double outcome_cost(const run_outcome *outcome, cost_kind kind) {
    if (!outcome->solved || isnan(outcome->costs[kind])) {
        return INFINITY;
    }
    return fmax(outcome->costs[kind], kind >= COST_SECONDS ? LEAST_SECONDS : 1);
}

static double uncounted(const run_outcome *outcome, cost_kind kind) {
    return cost_unit(kind) ? 0 : outcome->costs[COST_EVALUATIONS];
}

void outcome_complete_counts(run_outcome *outcome) {
    for (cost_kind kind = COST_VALUES; kind <= COST_JACOBIANS; kind++) {
        if (isnan(outcome->costs[kind])) {
            outcome->costs[kind] = uncounted(outcome, kind);
        }
    }
}

cost_set outcome_further_counts(const run_outcome *outcome) {
    cost_set counts = 0;
    for (cost_kind kind = COST_VALUES; kind <= COST_JACOBIANS; kind++) {
        if (fabs(outcome->costs[kind] - uncounted(outcome, kind)) > 0) {
            counts |= cost_is_in(COUNTS_OF_OBJECTIVE, kind) ? COUNTS_OF_OBJECTIVE : 1U << kind;
        }
    }
    return counts;
}

/* A value of that name that a method's plugin traced is missing from the first row. */
const frame_column *trace_judged_f(const data_frame *trace) {
    const frame_column *truth = frame_find(trace, "true_f");
    return trace->rows > 0 && !isnan(frame_number(truth, 0)) ? truth : frame_find(trace, "f");
}

run_outcome outcome_at_row(const data_frame *trace, size_t row) {
    run_outcome outcome = {
        .solved = true,
        .f = frame_number(trace_judged_f(trace), row),
        .costs = {[COST_EVALUATIONS] = frame_number(frame_find(trace, "evaluations"), row),
                  [COST_ITERATIONS] = frame_number(frame_find(trace, "iteration"), row),
                  [COST_VALUES] = frame_number(frame_find(trace, "counted_values"), row),
                  [COST_GRADIENTS] = frame_number(frame_find(trace, "counted_gradients"), row),
                  [COST_PRODUCTS] = frame_number(frame_find(trace, "counted_products"), row),
                  [COST_SOLVES] = frame_number(frame_find(trace, "counted_solves"), row),
                  [COST_JACOBIANS] = frame_number(frame_find(trace, "counted_jacobians"), row),
                  [COST_SECONDS] = frame_number(frame_find(trace, "seconds"), row),
                  [COST_SOLVER_SECONDS] = NAN},
    };
    outcome_complete_counts(&outcome);
    return outcome;
}

secant_code study_trace(const study_run *run, memory_pool *pool, data_frame *trace,
                        secant_error *error) {
    const secant_code code = source_trace(run->source, run->id, pool, trace, error);
    if (code == SECANT_OK && trace->rows == 0 && run->recorded.solved) {
        return error_set(error, SECANT_BAD_INPUT, "%s: run %s has no trace, which this needs",
                         run->source->path, run->id);
    }
    return code;
}

/* trace->rows if it never meets the rule. */
static size_t first_row_within(const data_frame *trace, double gtol) {
    const frame_column *gnorm = frame_find(trace, "gnorm");
    const frame_column *f = frame_find(trace, "f");
    for (size_t row = 0; row < trace->rows; row++) {
        const double norm = frame_number(gnorm, row);
        if (norm <= target_gnorm(frame_number(gnorm, 0), gtol) && isfinite(norm) &&
            isfinite(frame_number(f, row))) {
            return row;
        }
    }
    return trace->rows;
}

static secant_code loosen(study_run *run, double gtol, secant_error *error) {
    memory_pool *pool = pool_new();
    data_frame trace;
    const secant_code code = study_trace(run, pool, &trace, error);
    if (code == SECANT_OK) {
        const size_t row = first_row_within(&trace, gtol);
        run->loosened = row < trace.rows ? outcome_at_row(&trace, row) : run->recorded;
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
                         "sweep with gtol %g, or compare at equal f with --tau",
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
