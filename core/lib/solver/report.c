#include "solver/report.h"

#include "stopping/closing.h"
#include "stopping/rules.h"

#include <inttypes.h>
#include <math.h>

secant_iteration report_blank_row(void) {
    return (secant_iteration){.size = sizeof(secant_iteration),
                              .radius = NAN,
                              .rho = NAN,
                              .step_norm = NAN,
                              .zeta = NAN,
                              .zeta_c = NAN,
                              .sigma = NAN,
                              .lambda_min = NAN,
                              .lambda_max = NAN,
                              .pairs = NAN,
                              .rank = NAN};
}

/* The trace gains these columns only when they first say more than `evaluations` does. */
static void count_apart(run_state *run) {
    const run_counts *counts = &run->counts;
    secant_result *result = run->result;
    result->values = result->evaluations - counts->without_value;
    result->gradients = result->evaluations - counts->without_gradient;
    result->products = counts->products;
    run->counts_differ |= counts->without_value || counts->without_gradient || counts->products;
    if (run->counts_differ) {
        traced_hold(&run->traced, "counted_values", (double)result->values);
        traced_hold(&run->traced, "counted_gradients", (double)result->gradients);
        traced_hold(&run->traced, "counted_products", (double)result->products);
    }
    if (result->solves > 0) {
        traced_hold(&run->traced, "counted_solves", (double)result->solves);
    }
    if (result->jacobians > 0) {
        traced_hold(&run->traced, "counted_jacobians", (double)result->jacobians);
    }
}

/* It is no work of the method's, so the run's clock stands still. */
static void trace_true_f(run_state *run, const secant_iteration *row) {
    secant_context *problem = run->plugins[SECANT_PROBLEM];
    if (problem && problem->has_true_f && !run->plugin_failed &&
        (row->accepted || run->is_at_saved_row)) {
        const double before = run_clock(run);
        const double own = problem->plugin->true_f(problem, row->x);
        traced_hold(&run->traced, "true_f", space_total(run->space, own));
        run_discount_since(run, before);
    }
}

/* The row's time is that of the last evaluation, which saves reading the clock again. */
static bool observe(run_state *run, secant_iteration *row) {
    secant_result *result = run->result;
    result->iterations = row->iteration = run->rows++;
    run->evaluations_reported = row->evaluations = result->evaluations;
    count_apart(run);
    result->f = row->f;
    result->gnorm = row->gnorm;
    row->seconds = run->now - run->started - run->discounted;
    row->value_count = run->traced.count;
    row->value_names = run->traced.names;
    row->values = run->traced.values;
    const bool go_on = !run->task.observer || run->task.observer(row, run->task.observer_user);
    for (size_t i = 0; i < run->traced.count; i++) {
        run->traced.values[i] = run->traced.held[i] ? run->traced.values[i] : NAN;
    }
    return go_on;
}

static void begin_iteration(run_state *run, const secant_iteration *last) {
    secant_run *view = &run->view;
    view->iteration = run->rows;
    view->evaluations = last->evaluations;
    view->f = last->f;
    view->gnorm = last->gnorm;
    view->rho = last->rho;
    view->accepted = last->accepted;
}

bool report_iterate(run_state *run, secant_iteration *row) {
    const space_point *iterate = space_iterate(run->space);
    run->iterate = (run_point){row->f, iterate->gnorm, iterate->active};
    if (run_has_bounds(run)) {
        run->result->active_bounds = (int64_t)iterate->active;
        traced_hold(&run->traced, "active_bounds", (double)iterate->active);
    }
    row->x = iterate->x;
    row->g = iterate->g;
    row->gnorm = iterate->gnorm;
    if (run->rows == 0) {
        run->first_gnorm = row->gnorm;
    }
    /* The rule comes first, so that the row counts its evaluations. */
    const int64_t iterations = run->rows - run->rows_before;
    const bool is_last_row = (double)iterations >= run->max_iterations;
    trace_true_f(run, row);
    if (run_is_healthy(run)) {
        stopping_judge(run, row);
        closing_evaluate(run, is_last_row);
    }
    run->trial = (run_trial){0};
    if (!observe(run, row)) {
        space_raise(run->space, SIGNAL_OBSERVER_STOPS);
    }
    begin_iteration(run, row);
    if (!run_is_healthy(run)) {
        return false;
    }
    if (is_last_row) {
        return run_stop(run, SECANT_MAX_ITERATIONS, "reached max_iterations = %" PRId64,
                        iterations);
    }
    return run_may_evaluate(run);
}

void report_end(run_state *run) {
    secant_result *result = run->result;
    if (result->evaluations > run->evaluations_reported) {
        secant_iteration row = report_blank_row();
        row.x = run->task.x;
        row.f = result->f;
        row.gnorm = result->gnorm;
        row.accepted = run->rows == 0;
        observe(run, &row);
    }
    count_apart(run);
    if (result->products > 0 && !run->task.hessp) {
        run_remark(
            run, "the products with the Hessian were differences of g, which count as evaluations");
    }
    result->seconds = run_clock(run) - run->started - run->discounted;
    result->solver_seconds = fmax(result->seconds - run->objective_seconds, 0);
}
