/* What the runs of a race cost: as they stopped, at a looser gtol, or at equal f. */
#include "analysis/stats/target.h"
#include "tune/parts.h"

/* As in a report, a run that took none of what is counted counts as having one. */
static double cost_of(const tuning *self, const double *costs) {
    return fmax(costs[self->cost], self->cost == COST_SECONDS ? 1e-9 : 1);
}

static run_cost as_recorded(const tuning *self, const planned_run *run,
                            const run_outcome *outcome) {
    const secant_result *result = &outcome->result;
    const double costs[] = {[COST_EVALUATIONS] = (double)result->evaluations,
                            [COST_ITERATIONS] = (double)result->iterations,
                            [COST_VALUES] = (double)result->values,
                            [COST_GRADIENTS] = (double)result->gradients,
                            [COST_PRODUCTS] = (double)result->products,
                            [COST_SOLVES] = (double)result->solves,
                            [COST_JACOBIANS] = (double)result->jacobians,
                            [COST_SECONDS] = result->seconds};
    const double limits[] = {[COST_EVALUATIONS] = outcome->limits.evaluations,
                             [COST_ITERATIONS] = outcome->limits.iterations,
                             [COST_VALUES] = outcome->limits.evaluations,
                             [COST_GRADIENTS] = outcome->limits.evaluations,
                             [COST_PRODUCTS] = NAN,
                             [COST_SOLVES] = NAN,
                             [COST_JACOBIANS] = NAN,
                             [COST_SECONDS] =
                                 config_method_number(run->method, "max_seconds", NAN)};
    const double spent = cost_of(self, costs);
    return (run_cost){secant_status_is_success(result->status) ? spent : INFINITY, spent,
                      limits[self->cost]};
}

static double value_or(const trace_view *trace, const trace_row *row, const char *name,
                       double usual) {
    const double value = trace_value(trace, row, name);
    return isnan(value) ? usual : value;
}

static double cost_at_row(const tuning *self, const trace_view *trace, const trace_row *row) {
    const double evaluations = (double)row->evaluations;
    const double costs[] = {[COST_EVALUATIONS] = evaluations,
                            [COST_ITERATIONS] = (double)row->iteration,
                            [COST_VALUES] = value_or(trace, row, "counted_values", evaluations),
                            [COST_GRADIENTS] =
                                value_or(trace, row, "counted_gradients", evaluations),
                            [COST_PRODUCTS] = value_or(trace, row, "counted_products", 0),
                            [COST_SOLVES] = value_or(trace, row, "counted_solves", 0),
                            [COST_JACOBIANS] = value_or(trace, row, "counted_jacobians", 0),
                            [COST_SECONDS] = row->seconds};
    return cost_of(self, costs);
}

/* The true f, if the trace has that from its start. */
static double judged_f(const trace_view *trace, const trace_row *row) {
    const bool is_true = !isnan(trace_value(trace, trace_next(trace, NULL), "true_f"));
    return is_true ? trace_value(trace, row, "true_f") : row->f;
}

static double cost_in_trace(const tuning *self, const trace_view *trace, double target) {
    const trace_row *first = trace_next(trace, NULL);
    for (const trace_row *row = first; row; row = trace_next(trace, row)) {
        const double f = judged_f(trace, row);
        const bool reached =
            self->tau > 0 ? f <= target : row->gnorm <= target_gnorm(first->gnorm, self->gtol);
        if (reached && isfinite(f) && isfinite(row->gnorm)) {
            return cost_at_row(self, trace, row);
        }
    }
    return INFINITY;
}

static secant_code find_target(const tuning *self, run_store *store, const planned_run *runs,
                               size_t count, double *target, secant_error *error) {
    double first = NAN;
    double least = NAN;
    for (size_t i = 0; i < count; i++) {
        run_outcome outcome;
        trace_view trace;
        if (store_read(store, store_find(store, runs[i].id), &outcome, &trace, error)) {
            return error->code;
        }
        for (const trace_row *row = NULL; (row = trace_next(&trace, row));) {
            const double f = judged_f(&trace, row);
            first = row->iteration == 0 && isfinite(f) ? fmax(first, f) : first;
            least = isfinite(f) ? fmin(least, f) : least;
        }
    }
    *target = target_f(first, least, self->tau);
    return SECANT_OK;
}

secant_code costs_read(const tuning *self, run_store *store, const planned_run *runs, size_t count,
                       run_cost *costs, secant_error *error) {
    double target = NAN;
    if (self->tau > 0 && find_target(self, store, runs, count, &target, error)) {
        return error->code;
    }
    const bool by_trace = self->tau > 0 || self->gtol > 0;
    for (size_t i = 0; i < count; i++) {
        run_outcome outcome;
        trace_view trace;
        if (store_read(store, store_find(store, runs[i].id), &outcome, by_trace ? &trace : NULL,
                       error)) {
            return error->code;
        }
        costs[i] = as_recorded(self, &runs[i], &outcome);
        if (by_trace) {
            costs[i].cost = cost_in_trace(self, &trace, target);
            costs[i].spent = fmin(costs[i].spent, costs[i].cost);
        }
    }
    return SECANT_OK;
}
