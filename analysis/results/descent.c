#include "analysis/results/descent.h"

#include "analysis/results/curvature.h"

/* About 400 MB. Past it, traces are read again each time. */
enum { MOST_KEPT_ROWS = 5 << 20 };

static GArray *list_lows(const data_frame *trace, memory_pool *pool) {
    GArray *lows = pool_list(pool, sizeof(run_outcome));
    const frame_column *f = trace_judged_f(trace);
    double least = INFINITY;
    for (size_t row = 0; row < trace->rows; row++) {
        if (isfinite(frame_number(f, row)) && frame_number(f, row) < least) {
            const run_outcome low = outcome_at_row(trace, row);
            g_array_append_val(lows, low);
            least = low.f;
        }
    }
    return lows;
}

static run_descent *summarise(result_study *study, const data_frame *trace, memory_pool *scratch) {
    const bool has_room = study->kept_rows < MOST_KEPT_ROWS;
    GArray *lows = list_lows(trace, has_room ? study->pool : scratch);
    study->kept_rows += lows->len;
    run_descent *descent = POOL_ARRAY(study->pool, run_descent, 1);
    *descent = (run_descent){NAN, NAN, NAN, .lows = has_room ? lows : NULL};
    descent->curvature = curvature_of_trace(trace, study->pool);
    if (lows->len > 0) {
        descent->first = g_array_index(lows, run_outcome, 0).f;
        descent->least = g_array_index(lows, run_outcome, lows->len - 1).f;
        descent->last = frame_number(trace_judged_f(trace), trace->rows - 1);
        descent->is_true = trace_judged_f(trace) != frame_find(trace, "f");
        descent->refused =
            fmax(frame_number(frame_find(trace, "zeta_refused"), trace->rows - 1), 0);
    }
    return descent;
}

const run_descent *study_descent(result_study *study, study_run *run, secant_error *error) {
    if (!run->descent) {
        memory_pool *scratch = pool_new();
        data_frame trace;
        if (study_trace(run, scratch, &trace, error) == SECANT_OK) {
            run->descent = summarise(study, &trace, scratch);
        }
        pool_free(scratch);
    }
    return run->descent;
}

static void find_first_low(const GArray *lows, double target, run_outcome *outcome) {
    for (size_t i = lows->len; i-- > 0 && g_array_index(lows, run_outcome, i).f <= target;) {
        *outcome = g_array_index(lows, run_outcome, i);
    }
}

secant_code study_outcome_at_f(result_study *study, study_run *run, double target,
                               run_outcome *outcome, secant_error *error) {
    const run_descent *descent = study_descent(study, run, error);
    if (!descent) {
        return SECANT_BAD_INPUT;
    }
    *outcome = run->recorded;
    outcome->solved = false;
    if (descent->lows) {
        find_first_low(descent->lows, target, outcome);
        return SECANT_OK;
    }
    memory_pool *scratch = pool_new();
    data_frame trace;
    const secant_code code = study_trace(run, scratch, &trace, error);
    if (code == SECANT_OK) {
        find_first_low(list_lows(&trace, scratch), target, outcome);
    }
    pool_free(scratch);
    return code;
}
