/* Bounds in single cases: bad ones, idle ones, and those that trouble a projection. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const secant_result *solve_in(const char *settings, secant_objective objective, size_t n,
                                     double *x, const double *lower, const double *upper) {
    const secant_task task = {
        .n = n, .x = x, .objective = objective, .lower = lower, .upper = upper};
    return &minimise_task(settings, task)->result;
}

Test(bounds, that_leave_no_value_are_refused_with_their_index) {
    static const double bad[][2] = {
        {2, 1}, {NAN, 1}, {0, NAN}, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        double x[] = {5, 5, 5};
        const double lower[] = {0, 0, bad[i][0]}, upper[] = {1, 1, bad[i][1]};
        const secant_task task = {sizeof task, 3, x, bowl, .lower = lower, .upper = upper};
        secant_result result;
        cr_assert_eq(secant_solve(NULL, &task, &result), SECANT_BAD_INPUT);
        cr_assert_not_null(strstr(result.message, "x[2]"), "%s", result.message);
        cr_assert_eq(x[0], 5, "a refused task keeps its x");
    }
}

Test(bounds, that_are_never_met_change_no_step) {
    /* But for this option, `best` without bounds would use the two loops, and round otherwise. */
    static const char *const methods[] = {
        "paper gtol=0 max_iterations=30",
        "best memory=5 gtol=0 max_iterations=30 update.rank_tolerance=1e-300"};
    static const double far[] = {1e9, INFINITY};
    for (size_t i = 0; i < 4; i++) {
        double free_x[] = {-1.2, 1, -1.2, 1, 0}, x[5];
        const double upper[] = {INFINITY, far[i % 2], INFINITY, far[i % 2], INFINITY};
        memcpy(x, free_x, sizeof x);
        const int64_t evaluations =
            minimise(methods[i / 2], rosenbrock, NULL, 5, free_x)->result.evaluations;
        cr_assert_eq(solve_in(methods[i / 2], rosenbrock, 5, x, NULL, upper)->evaluations,
                     evaluations);
        cr_assert_arr_eq(x, free_x, sizeof x);
    }
}

Test(bounds, are_met_and_left_by_thousands_at_once_on_any_number_of_threads) {
    enum { N = 40001 };
    double *x[] = {calloc(N, sizeof(double)), calloc(N, sizeof(double))};
    double *lower = calloc(N, sizeof *lower), *upper = calloc(N, sizeof *upper);
    for (size_t i = 0; i < N; i++) {
        upper[i] = i % 3 ? 0.5 : 2;
    }
    const secant_result *result = solve_in("best", bowl, N, x[0], lower, upper);
    cr_assert_eq(result->status, SECANT_CONVERGED, "%s", result->message);
    cr_assert_eq(result->active_bounds, 2 * N / 3);
    cr_assert_lt(result->iterations, 200);
    solve_in("best threads=2", bowl, N, x[1], lower, upper);
    cr_assert_arr_eq(x[0], x[1], N * sizeof(double));
    free(x[0]), free(x[1]), free(lower), free(upper);
}

static double steep_plane(size_t n, const double *x, double *g, void *user) {
    const double f = bowl(n, x, g, user) + 1e9 * x[0];
    g[0] += 1e9;
    return f;
}

Test(bounds, a_steep_variable_next_to_its_bound_jams_no_method) {
    static const char *const methods[] = {"best", "paper", "paper first_step=unit", "best-mss"};
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        double x[] = {1e-30, 7, -3};
        const secant_result *result =
            solve_in(methods[i], steep_plane, 3, x, (double[]){0, -9, -9}, NULL);
        cr_assert_eq(result->status, SECANT_CONVERGED, "%s: %s", methods[i], result->message);
        cr_assert(x[0] == 0 && fabs(x[1] - 1) < 1e-3 && fabs(x[2] - 1) < 1e-3, "%s", methods[i]);
    }
}

static double with_root(size_t n, const double *x, double *g, void *user) {
    const double f = bowl(n, x, g, user) + 3 * sqrt(x[0]);
    g[0] += 1.5 / sqrt(x[0]);
    g[1] = NAN;
    return f;
}

Test(bounds, hold_a_variable_whose_gradient_is_infinite_and_fix_one_whose_gradient_is_nan) {
    double x[] = {0, 9, 9};
    const secant_result *result =
        solve_in("best", with_root, 3, x, (double[]){0, 4, -9}, (double[]){9, 4, 9});
    cr_assert_eq(result->status, SECANT_CONVERGED, "%s", result->message);
    cr_assert(x[0] == 0 && x[1] == 4 && fabs(x[2] - 1) < 1e-6);
}

/* Its minimiser lies between two numbers that x can hold, so g never gets small. */
static double far_from_zero(size_t n, const double *x, double *g, void *user) {
    (void)n, (void)user;
    const double offset = (x[0] - 1000) * 1e3 - 1.0 / 3;
    g[0] = 2e15 * offset;
    return 1e12 * (offset * offset + 1);
}

Test(bounds, that_shorten_every_probe_still_let_a_minimiser_be_seen) {
    double x[] = {0};
    const secant_result *result = solve_in("best", far_from_zero, 1, x, (double[]){1000}, NULL);
    cr_assert(secant_status_is_success(result->status), "%s", result->message);
    cr_assert_float_eq(x[0], 1000 + 1e-3 / 3, 1e-11);
}

static double wrong_in_first(size_t n, const double *x, double *g, void *user) {
    const double f = bowl(n, x, g, user);
    g[0] = -g[0];
    return f;
}

Test(bounds, that_a_wrong_gradient_presses_on_are_no_success) {
    for (size_t n = 1; n <= 3; n += 2) {
        double x[] = {0, 5, 5};
        const secant_result *result =
            solve_in("best", wrong_in_first, n, x, (double[]){0, 0, 0}, NULL);
        cr_assert_eq(result->status, SECANT_STALLED, "%s", result->message);
        cr_assert_not_null(strstr(result->message, "contradict the gradient"));
    }
}

static double only_inside(size_t n, const double *x, double *g, void *user) {
    cr_assert(x[0] >= 0 && x[1] == 4 && x[2] <= 2 && x[2] >= 2 - 1e-3);
    return (*(const secant_objective *)user)(n, x, g, NULL);
}

Test(bounds, hold_in_the_gradient_check_which_still_finds_an_error_at_one) {
    secant_objective objectives[] = {bowl, wrong_in_first};
    for (size_t wrong = 0; wrong < 2; wrong++) {
        const secant_task task = {sizeof task,
                                  3,
                                  (double[]){-1, 0, 3},
                                  only_inside,
                                  &objectives[wrong],
                                  .lower = (double[]){0, 4, 2 - 1e-3},
                                  .upper = (double[]){INFINITY, 4, 2}};
        secant_gradient_check found;
        cr_assert_eq(secant_check_gradient(&task, &found), SECANT_OK, "%s", found.message);
        cr_assert(found.wrong == wrong && found.index == 0, "%s", found.message);
    }
}
