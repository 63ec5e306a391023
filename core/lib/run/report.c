#include "run/report.h"

#include "run/stopping/careful.h"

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

/* The row's time is that of the last evaluation, which saves reading the clock again. */
static bool observe(run_state *run, secant_iteration *row) {
    secant_result *result = run->result;
    result->iterations = row->iteration = run->rows++;
    run->evaluations_reported = row->evaluations = result->evaluations;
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

static void test_norm(run_state *run, const char *name, double norm, double tolerance) {
    if (norm <= tolerance) {
        run_stop(run, SECANT_CONVERGED, "%s = %.3g is within the tolerance %.3g%s", name, norm,
                 tolerance, run->rows == 0 ? "; " ONLY_G_WAS_TESTED : "");
    }
}

/* ‖g‖∞ is at least ‖g‖₂/√n, which saves most iterates a pass. */
static void test_largest(run_state *run, double tolerance) {
    if (!run->iterate.is_steep &&
        run->iterate.gnorm <= 2 * tolerance * sqrt((double)run->slice.whole_n)) {
        test_norm(run, "‖g‖∞", run_largest_gradient(run), tolerance);
    }
}

static void apply_stopping_rule(run_state *run, const secant_iteration *row) {
    if (!isfinite(row->f) || !isfinite(row->gnorm)) {
        run_stop(run, SECANT_NOT_FINITE, "f = %g and ‖g‖ = %g at the start point", row->f,
                 row->gnorm);
    } else if (run->careful) {
        careful_judge(run, row);
    } else if (run->settings[KEY_STOP_RULE] == STOP_ABSOLUTE) {
        test_largest(run, run->settings[KEY_GTOL]);
    } else {
        test_norm(run, "‖g‖", row->gnorm, run_tolerance(run));
    }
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

bool report_iterate(run_state *run, const run_point *iterate, secant_iteration *row) {
    run->iterate = *iterate;
    if (box_exists(&run->bounds)) {
        run->result->active_bounds = (int64_t)iterate->active;
        traced_hold(&run->traced, "active_bounds", (double)iterate->active);
    }
    row->x = iterate->x;
    row->g = iterate->g;
    row->f = iterate->f;
    row->gnorm = iterate->gnorm;
    if (run->rows == 0) {
        run->first_gnorm = row->gnorm;
    }
    /* The rule comes first, so that the row counts its evaluations. */
    if (run_is_healthy(run)) {
        apply_stopping_rule(run, row);
    }
    const bool go_on = observe(run, row);
    begin_iteration(run, row);
    if (!run_is_healthy(run) || (!go_on && !run_obey_observer(run))) {
        return false;
    }
    const int64_t iterations = row->iteration - run->rows_before;
    if ((double)iterations >= run->max_iterations) {
        return run_stop(run, SECANT_MAX_ITERATIONS, "reached max_iterations = %" PRId64,
                        iterations);
    }
    return run_may_evaluate(run);
}

bool report_stuck(run_state *run, secant_status status, const char *message) {
    if (run->careful && run_is_healthy(run)) {
        careful_judge_stuck(run, status);
    }
    return run_stop(run, status, "%s", message);
}

void report_end(run_state *run, const double *x) {
    secant_result *result = run->result;
    if (result->evaluations > run->evaluations_reported) {
        secant_iteration row = report_blank_row();
        row.x = x;
        row.f = result->f;
        row.gnorm = result->gnorm;
        row.accepted = run->rows == 0;
        observe(run, &row);
    }
    result->seconds = run_clock(run) - run->started - run->discounted;
    result->solver_seconds = fmax(result->seconds - run->objective_seconds, 0);
}
