/* What each of the engine's optional refinements is for, on a problem that shows it. */
#include "objectives.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

static const outcome *run_lbfgs(const char *settings, secant_objective objective, size_t n,
                                double start) {
    char all[256];
    snprintf(all, sizeof all, "paper update=lbfgs init=bb radius=interpolate zeta_max=inf %s",
             settings);
    return minimise_from(all, objective, n, start);
}

static double cubic(size_t n, const double *x, double *g, void *user) {
    (void)n;
    (void)user;
    g[0] = x[0] * x[0] - 1;
    return x[0] * x[0] * x[0] / 3 - x[0];
}

Test(refinements, the_corrected_pair_has_a_cubics_curvature_at_the_new_point) {
    const outcome *run = run_lbfgs("first_step=unit pair_correction=1", cubic, 1, 5);
    cr_assert_float_eq(run->rows[2].lambda_max, 2 * 4.0, 1e-12);
    run = run_lbfgs("first_step=unit", cubic, 1, 5);
    cr_assert_float_eq(run->rows[2].lambda_max, 2 * 4.5, 1e-12);
}

/* Eight distinct eigenvalues, so conjugate gradients end in eight steps. */
static double clustered(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        g[i] = pow((double)(1 + i % 8), 2) * x[i];
        f += 0.5 * g[i] * x[i];
    }
    return f;
}

Test(refinements, conjugate_pairs_bring_back_finite_termination) {
    const outcome *run =
        run_lbfgs("memory=2 gtol=1e-9 radius.growth=1000 conjugate_pairs=true", clustered, 40, 0.1);
    cr_assert_eq(run->result.status, SECANT_CONVERGED);
    cr_assert_leq(run->result.iterations, 8 + 4);
    run = run_lbfgs("memory=2 gtol=1e-9 radius.growth=1000", clustered, 40, 0.1);
    cr_assert_gt(run->result.iterations, 30);
}

static double stiff(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        g[i] = pow(1e6, (double)i / (double)n) * x[i];
        f += 0.5 * g[i] * x[i];
    }
    return f;
}

Test(refinements, the_scaling_undoes_bad_units_and_reports_the_true_gradient) {
    const int64_t plain = run_lbfgs("gtol=1e-9", stiff, 100, 1)->result.evaluations;
    double x[100];
    double g[100];
    for (size_t i = 0; i < 100; i++) {
        x[i] = 1;
    }
    const outcome *run = minimise("best gtol=1e-9", stiff, NULL, 100, x);
    cr_assert_eq(run->result.status, SECANT_CONVERGED);
    cr_assert_lt(run->result.evaluations, plain / 20);
    cr_assert_eq(stiff(100, x, g, NULL), run->result.f);
    double gg = 0;
    for (size_t i = 0; i < 100; i++) {
        gg += g[i] * g[i];
    }
    cr_assert_float_eq(run->result.gnorm / sqrt(gg), 1, 1e-12);
}

/* Falls gently, then meets a wall at x = 3.5. */
static double wall(size_t n, const double *x, double *g, void *user) {
    (void)n;
    (void)user;
    g[0] = 20 * exp(20 * (x[0] - 3.5)) - 1;
    return exp(20 * (x[0] - 3.5)) - x[0];
}

Test(refinements, a_rejected_pair_is_kept_softened_or_dropped) {
    const outcome *run = run_lbfgs("first_step=estimate rejected_pairs=keep", wall, 1, 3);
    cr_assert_not(run->rows[1].accepted);
    cr_assert(run->rows[2].pairs == 1 && run->rows[2].step_norm < 1e-10);
    run = run_lbfgs("first_step=estimate rejected_pairs=soften", wall, 1, 3);
    cr_assert_eq(run->rows[2].pairs, 1);
    cr_assert_float_eq(run->rows[2].step_norm, run->rows[2].radius, 1e-12);
    run = run_lbfgs("first_step=estimate rejected_pairs=drop", wall, 1, 3);
    cr_assert_eq(run->rows[2].pairs, 0);
}

Test(refinements, the_estimated_first_step_solves_a_round_bowl) {
    const outcome *run = run_lbfgs("first_step=estimate", bowl, 1, 1e6);
    cr_assert(run->result.status == SECANT_CONVERGED && run->result.evaluations == 2);
}

/* Huber's function, centred far from the start. */
static double distant_valley(size_t n, const double *x, double *g, void *user) {
    (void)n;
    (void)user;
    const double offset = x[0] - 1e9;
    g[0] = fmax(-1, fmin(offset, 1));
    return g[0] * (offset - g[0] / 2);
}

Test(refinements, relaxation_crosses_a_long_flat_slope) {
    const outcome *run = minimise_from("best max_iterations=200", distant_valley, 1, 0);
    cr_assert_eq(run->result.status, SECANT_CONVERGED);
    run = minimise_from("best max_iterations=200 relaxation=1", distant_valley, 1, 0);
    cr_assert_eq(run->result.status, SECANT_MAX_ITERATIONS);
}

static double round_bowl(size_t n, const double *x, double *g, void *user) {
    (void)n, (void)user;
    g[0] = 1.1 * x[0];
    g[1] = 0.9 * x[1];
    return (g[0] * x[0] + g[1] * x[1]) / 2;
}

/* The Hessian is near I, so the search's step is long and good. */
Test(refinements, a_judged_first_step_goes_through_the_radius_rule) {
    const outcome *run = minimise_from("paper", round_bowl, 2, 5);
    const double f = run->rows[1].f;
    cr_assert_eq(run->rows[2].radius, 1);
    run = minimise_from("paper first_step=judged", round_bowl, 2, 5);
    cr_assert(run->rows[1].f == f && run->rows[2].radius == 2);
    run = minimise_from("paper first_step=judged", round_bowl, 2, 0.1);
    cr_assert_eq(run->rows[2].radius, 1, "a short step leaves the radius as it is");
}
