/* Every way that a run can end, and the inputs on which other solvers have ended wrongly. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#define EACH_METHOD(name) for (const char *const *(name) = methods; *(name); (name)++)

static const char *const methods[] = {"paper", "best", "best-mss",
                                      "paper update=lsr1 subproblem=cg", NULL};

static void check_status(const outcome *run, secant_status expected) {
    cr_assert_eq(run->result.status, expected, "%s: %s", secant_status_name(run->result.status),
                 run->result.message);
}

static double constant(size_t n, const double *x, double *g, void *values) {
    (void)x;
    for (size_t i = 0; i < n; i++) {
        g[i] = ((double *)values)[1];
    }
    return ((double *)values)[0];
}

Test(statuses, a_start_that_is_not_finite_never_converges) {
    double cases[][2] = {{NAN, 0}, {INFINITY, 0}, {-INFINITY, 0}, {1, NAN}, {1, INFINITY}};
    EACH_METHOD(name) {
        for (size_t i = 0; i < 5; i++) {
            const outcome *run = minimise(*name, constant, cases[i], 2, (double[]){0, 0});
            check_status(run, SECANT_NOT_FINITE);
            cr_assert_eq(run->result.evaluations, 1);
        }
    }
}

Test(statuses, a_start_within_the_tolerance_takes_no_step) {
    EACH_METHOD(name) {
        const outcome *run = minimise_from(*name, bowl, 3, 1 + 1e-7);
        check_status(run, SECANT_CONVERGED);
        cr_assert_eq(run->result.iterations, 0);
        cr_assert_eq(run->result.evaluations, strstr(*name, "paper") ? 1 : 4, "%s", *name);
    }
}

static double log_barrier(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        f += x[i] - log(x[i]);
        g[i] = 1 - 1 / x[i];
    }
    return f;
}

/* Returns how many trial points fell outside the domain. */
static size_t check_barrier_run(const char *method, size_t n) {
    double x[] = {10, 10, 10, 10, 10, 10};
    const outcome *run = minimise(method, log_barrier, NULL, n, x);
    check_status(run, SECANT_CONVERGED);
    cr_assert_float_eq(x[0], 1, 1e-4);
    size_t outside = 0;
    for (const secant_iteration *row = run->rows; row + 1 < run->rows + run->row_count; row++) {
        if (row->rho == -INFINITY) {
            outside++;
            cr_assert(!row->accepted && row->f == row[-1].f);
            cr_assert(row[1].pairs == row->pairs && row[1].radius < row->radius);
        }
    }
    return outside;
}

Test(statuses, a_step_out_of_the_domain_is_rejected_and_leaves_no_pair) {
    EACH_METHOD(name) {
        size_t outside = 0;
        for (size_t n = 1; n <= 6; n++) {
            outside += check_barrier_run(*name, n);
        }
        cr_assert_gt(outside, 0, "%s", *name);
    }
}

static double wrong_sign(size_t n, const double *x, double *g, void *user) {
    const double f = bowl(n, x, g, user);
    for (size_t i = 0; i < n; i++) {
        g[i] = -g[i];
    }
    return f;
}

Test(statuses, a_gradient_of_the_wrong_sign_fails_with_advice) {
    EACH_METHOD(name) {
        const outcome *run = minimise_from(*name, wrong_sign, 5, 3);
        const bool searches = strstr(*name, "paper");
        check_status(run, searches ? SECANT_LINE_SEARCH_FAILED : SECANT_RADIUS_TOO_SMALL);
        cr_assert_not_null(strstr(run->result.message, "secant_check_gradient"));
        cr_assert_float_eq(run->result.f, run->rows[0].f, 1e-11 * run->rows[0].f);
    }
}

/* The gradient leads to x = 1, but f is least at x = 3. */
static double misleading(size_t n, const double *x, double *g, void *user) {
    bowl(n, x, g, user);
    return (x[0] - 3) * (x[0] - 3);
}

Test(statuses, a_collapsed_radius_is_not_convergence) {
    EACH_METHOD(name) {
        const outcome *run = minimise_from(*name, misleading, 1, 4.5);
        cr_assert_neq(run->result.status, SECANT_CONVERGED, "%s", *name);
    }
    const outcome *run = minimise_from("best", misleading, 1, 9);
    check_status(run, SECANT_RADIUS_TOO_SMALL);
    cr_assert_gt(run->result.gnorm, 0.1);
    cr_assert_not_null(strstr(run->result.message, "secant_check_gradient"));
}

static double falling(size_t n, const double *x, double *g, void *power) {
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        f -= pow(x[i], *(double *)power);
        g[i] = -*(double *)power * pow(x[i], *(double *)power - 1);
    }
    return f;
}

Test(statuses, an_unbounded_objective_fails_at_a_finite_point) {
    double powers[] = {1, 2, 8};
    EACH_METHOD(name) {
        for (size_t i = 0; i < 3; i++) {
            double x[] = {1, 2, 3};
            const outcome *run = minimise(*name, falling, &powers[i], 3, x);
            const secant_status status = run->result.status;
            const bool ran_out =
                status == SECANT_MAX_ITERATIONS || status == SECANT_RADIUS_TOO_SMALL;
            cr_assert(strstr(*name, "paper") ? ran_out : status == SECANT_UNBOUNDED, "%s: %s",
                      *name, run->result.message);
            cr_assert(isfinite(run->result.f) && isfinite(x[0] + x[1] + x[2]));
        }
    }
}

Test(statuses, limits_are_met_exactly) {
    const outcome *run = minimise_from("paper max_iterations=7", rosenbrock, 10, -1);
    check_status(run, SECANT_MAX_ITERATIONS);
    cr_assert_eq(run->result.iterations, 7);
    run = minimise_from("paper max_evaluations=2n", rosenbrock, 10, -1);
    check_status(run, SECANT_MAX_EVALUATIONS);
    cr_assert_eq(run->result.evaluations, 20);
    run = minimise_from("paper max_evaluations=3", rosenbrock, 10, -1); /* in the line search */
    check_status(run, SECANT_MAX_EVALUATIONS);
    cr_assert(run->result.evaluations == 3 && run->result.f == run->rows[0].f);
    check_status(minimise_from("paper max_seconds=0", rosenbrock, 10, -1), SECANT_TIMEOUT);
}

static bool stop_at_three(const secant_iteration *row, void *user) {
    (void)user;
    return row->iteration < 3;
}

Test(statuses, the_observer_and_the_flag_cancel) {
    double x[] = {-1.2, 1};
    secant_task task = {sizeof task, 2, x, rosenbrock, .observer = stop_at_three};
    secant_result result;
    cr_assert_eq(secant_solve(NULL, &task, &result), SECANT_OK);
    cr_assert(result.status == SECANT_CANCELLED && result.iterations == 3);
    task.cancel = &(int){1};
    cr_assert_eq(secant_solve(NULL, &task, &result), SECANT_OK);
    cr_assert(result.status == SECANT_CANCELLED && result.evaluations == 1);
}

static void failing_init(secant_context *context, const secant_pairs *pairs,
                         secant_scales *scales) {
    (void)scales;
    if (pairs->count == 2) {
        context->host->fail(context, "no idea for %zu pairs", pairs->count);
    }
}

Test(statuses, a_plugin_that_fails_ends_the_run_with_its_message) {
    static const secant_plugin plugin = {SECANT_INIT, "failing", .init = failing_init};
    cr_assert_eq(secant_registry_add(shipped_registry(), &plugin, "a test", NULL), SECANT_OK);
    const outcome *run = minimise_from("paper init=failing", bowl, 10, 5);
    check_status(run, SECANT_ERROR);
    cr_assert_str_eq(run->result.message, "no idea for 2 pairs");
}

Test(statuses, a_bad_task_is_an_error_code) {
    secant_result result;
    double x = 0;
    cr_assert_eq(secant_minimize(0, &x, bowl, NULL, &result), SECANT_BAD_INPUT);
    cr_assert_eq(secant_minimize(1, &x, NULL, NULL, &result), SECANT_BAD_INPUT);
    cr_assert_eq(secant_minimize(SIZE_MAX / 4, &x, bowl, NULL, &result), SECANT_NO_MEMORY);
    cr_assert_eq(result.status, SECANT_ERROR);
    cr_assert_str_not_empty(result.message);
}
