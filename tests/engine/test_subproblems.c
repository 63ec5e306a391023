/* The solvers against optimality conditions, and against a CG on long vectors. */
#include "oracle.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

typedef enum { DEFINITE, INDEFINITE, SINGULAR, HARD, NEARLY_HARD, DEFICIENT, SHAPES } shape;

typedef struct {
    size_t k, rank;
    double lambda[DIM], g[DIM], z[DIM], radius;
    secant_step step;
} subproblem;

static void solve(secant_context *solver, subproblem *p) {
    const secant_model model = {sizeof model, p->k, p->rank, p->lambda, .g = p->g};
    memset(p->z, 0, sizeof p->z);
    p->step = (secant_step){.size = sizeof p->step, .z = p->z, .sigma = NAN};
    solver->plugin->subproblem(solver, &model, p->radius, &p->step);
}

static subproblem random_subproblem(unsigned seed) {
    seed_random(seed);
    const shape kind = seed % SHAPES;
    const double size = pow(10, seed % 5 == 0 ? uniform(-100, 100) : 0);
    subproblem p = {.k = 2 + seed / SHAPES % (DIM - 1), .radius = exp(uniform(-4, 6))};
    p.rank = p.k - 1;
    for (size_t i = 0; i < p.k; i++) {
        const bool flips = kind != DEFINITE && kind != SINGULAR && uniform(0, 1) < 0.4;
        p.lambda[i] = size * exp(uniform(-5, 5)) * (flips ? -1 : 1);
        p.g[i] = size * gaussian();
    }
    if (kind == SINGULAR) {
        p.lambda[0] = 0;
        p.g[0] *= seed % 4 < 2;
    } else if (kind == HARD || kind == NEARLY_HARD) {
        p.lambda[0] = -200 * size;
        p.g[0] *= kind == HARD ? 0 : pow(10, uniform(-20, -5));
    } else if (kind == DEFICIENT) {
        p.lambda[0] = p.lambda[1];
        p.g[0] = 0;
    }
    return p;
}

static double decrease_at(const subproblem *p, const double *z) {
    double value = 0;
    for (size_t i = 0; i < p->k; i++) {
        value += p->g[i] * z[i] + 0.5 * p->lambda[i] * z[i] * z[i];
    }
    return -value;
}

/* Moré and Sorensen's conditions, on the coordinates [first, last). */
static void check_optimal(const subproblem *p, size_t first, size_t last, double sigma,
                          unsigned seed) {
    const double norm = cblas_dnrm2((int)(last - first), p->z + first, 1);
    cr_assert_geq(sigma, 0, "seed %u", seed);
    cr_assert_leq(norm, p->radius * (1 + 1e-12), "seed %u", seed);
    cr_assert(sigma == 0 || norm >= p->radius * (1 - 1e-12), "complementarity, seed %u", seed);
    for (size_t i = first; i < last; i++) {
        const double size = fabs(p->g[i]) + (fabs(p->lambda[i]) + sigma) * fabs(p->z[i]);
        cr_assert_geq(p->lambda[i] + sigma, -1e-12 * sigma, "semidefinite, seed %u", seed);
        cr_assert_leq(fabs((p->lambda[i] + sigma) * p->z[i] + p->g[i]), 1e-12 * size,
                      "residual, seed %u", seed);
    }
    cr_assert_float_eq(p->step.decrease, decrease_at(p, p->z), 1e-12 * p->step.decrease);
}

/* In one dimension the minimiser is an end, or the stationary point. */
static void check_best_on_interval(const subproblem *p, size_t i) {
    const double inside = fmax(-p->radius, fmin(p->radius, -p->g[i] / p->lambda[i]));
    const double rivals[] = {-p->radius, p->radius, inside};
    const double ours = p->z[i] * (p->g[i] + 0.5 * p->lambda[i] * p->z[i]);
    cr_assert_leq(fabs(p->z[i]), p->radius * (1 + 1e-14));
    for (size_t r = 0; r < 3; r++) {
        const double theirs = rivals[r] * (p->g[i] + 0.5 * p->lambda[i] * rivals[r]);
        cr_assert_leq(ours, theirs + 1e-12 * fabs(theirs));
    }
}

Test(subproblems, obs_meets_the_optimality_conditions) {
    secant_context *obs = start_plugin(SECANT_SUBPROBLEM, "obs", NULL, NULL);
    for (unsigned seed = 0; seed < 3000; seed++) {
        subproblem p = random_subproblem(seed);
        solve(obs, &p);
        check_optimal(&p, 0, p.k, p.step.sigma, seed);
        cr_assert_float_eq(p.step.norm, cblas_dnrm2(DIM, p.z, 1), 1e-13 * p.radius);
    }
}

Test(subproblems, a_cut_step_keeps_its_share_of_the_optimal_decrease) {
    secant_context *obs = start_plugin(SECANT_SUBPROBLEM, "obs", NULL, NULL);
    secant_context *cutting = start_plugin(SECANT_SUBPROBLEM, "obs_cut", "share", "0.3");
    size_t cuts = 0;
    cutting->run = &(secant_run){sizeof(secant_run), .iteration = cutting->cut_after + 1};
    for (unsigned seed = 0; seed < 3000; seed++) {
        subproblem p = random_subproblem(seed);
        solve(obs, &p);
        const double optimal = p.step.decrease;
        solve(cutting, &p);
        if (!isnan(p.step.sigma)) {
            cr_assert_eq(p.step.decrease, optimal);
            continue;
        }
        cuts++;
        cr_assert_geq(decrease_at(&p, p.z), 0.3 * optimal, "seed %u", seed);
        cr_assert_float_eq(cblas_dnrm2(DIM, p.z, 1) / p.radius, 1, 1e-13);
        const double one = p.z[0] * p.lambda[0] * p.g[1], other = p.z[1] * p.lambda[1] * p.g[0];
        cr_assert_float_eq(one, other, 1e-13 * fabs(one), "along −B⁻¹g, seed %u", seed);
    }
    cr_assert_gt(cuts, 50);
}

Test(subproblems, shape_changing_norms_solve_each_part) {
    secant_context *p2 = start_plugin(SECANT_SUBPROBLEM, "p2", NULL, NULL);
    secant_context *pinf = start_plugin(SECANT_SUBPROBLEM, "pinf", NULL, NULL);
    for (unsigned seed = 0; seed < 600; seed++) {
        subproblem p = random_subproblem(seed);
        solve(p2, &p);
        check_optimal(&p, 0, p.rank, p.step.sigma, seed);
        check_best_on_interval(&p, p.rank);
        const double norm = fmax(cblas_dnrm2((int)p.rank, p.z, 1), fabs(p.z[p.rank]));
        cr_assert_float_eq(p.step.norm, norm, 1e-13 * norm);
        solve(pinf, &p);
        for (size_t i = 0; i < p.k; i++) {
            check_best_on_interval(&p, i);
        }
        cr_assert_eq(p.step.norm, fabs(p.z[cblas_idamax(DIM, p.z, 1)]));
    }
}

Test(subproblems, obs_solves_the_hard_case) {
    subproblem p = {.k = 3, .rank = 3, .lambda = {0, -20, 0}, .g = {1, 0, -1}, .radius = 1};
    solve(start_plugin(SECANT_SUBPROBLEM, "obs", NULL, NULL), &p);
    cr_assert_float_eq(p.step.sigma, 20, 1e-12);
    cr_assert_float_eq(p.step.norm, 1, 1e-14);
    cr_assert_float_eq(p.step.decrease, 10.05, 1e-12);
}

Test(subproblems, a_tiny_gradient_on_a_nearly_singular_model_stays_inside) {
    static const char *const names[] = {"obs", "cg", "p2", "pinf"};
    for (size_t i = 0; i < 4; i++) {
        subproblem p = {.k = 2, .rank = 2, .lambda = {1, 1e-16}, .g = {1e-14, 1e-14}, .radius = 1};
        solve(start_plugin(SECANT_SUBPROBLEM, names[i], NULL, NULL), &p);
        cr_assert_leq(p.step.norm, 1 + 1e-14, "%s", names[i]);
        cr_assert_gt(p.step.decrease, 0, "%s", names[i]);
    }
}

Test(subproblems, cg_gives_the_cauchy_decrease) {
    secant_context *cg = start_plugin(SECANT_SUBPROBLEM, "cg", NULL, NULL);
    for (unsigned seed = 0; seed < 3000; seed++) {
        subproblem p = random_subproblem(seed);
        solve(cg, &p);
        const double gnorm = cblas_dnrm2(DIM, p.g, 1);
        double cauchy[DIM];
        double curvature = 0;
        for (size_t i = 0; i < DIM; i++) {
            cauchy[i] = -p.g[i] / gnorm;
            curvature += p.lambda[i] * cauchy[i] * cauchy[i];
        }
        cblas_dscal(DIM, curvature > 0 ? fmin(gnorm / curvature, p.radius) : p.radius, cauchy, 1);
        cr_assert_geq(decrease_at(&p, p.z), decrease_at(&p, cauchy) * (1 - 1e-10), "seed %u", seed);
        cr_assert_leq(cblas_dnrm2(DIM, p.z, 1), p.radius * (1 + 1e-12), "seed %u", seed);
    }
}

static void long_vector_cg(const matrix *b, const double *g, double radius, double *p) {
    double r[DIM];
    double d[DIM];
    double bd[DIM];
    for (size_t i = 0; i < DIM; i++) {
        p[i] = 0;
        r[i] = d[i] = -g[i];
    }
    const double gnorm = sqrt(dot(g, g));
    while (sqrt(dot(r, r)) > fmin(0.5, sqrt(gnorm)) * gnorm) {
        multiply(b, d, bd);
        const double rr = dot(r, r);
        const double pd = dot(p, d);
        const double edge =
            (sqrt(pd * pd + dot(d, d) * (radius * radius - dot(p, p))) - pd) / dot(d, d);
        const double alpha = rr / dot(d, bd);
        if (alpha <= 0 || alpha >= edge) {
            cblas_daxpy(DIM, edge, d, 1, p, 1);
            return;
        }
        cblas_daxpy(DIM, alpha, d, 1, p, 1);
        cblas_daxpy(DIM, -alpha, bd, 1, r, 1);
        cblas_daxpby(DIM, 1, r, 1, dot(r, r) / rr, d, 1);
    }
}

Test(subproblems, cg_takes_the_step_of_a_long_vector_cg) {
    secant_context *cg = start_plugin(SECANT_SUBPROBLEM, "cg", NULL, NULL);
    secant_context *update = start_plugin(SECANT_UPDATE, "lsr1", NULL, NULL);
    spectrum *model = new_model();
    for (unsigned seed = 0; seed < 300; seed++) {
        dense_pairs h;
        seed_random(seed);
        random_pairs(&h, 1 + seed % 5);
        const double size = pow(10, uniform(-6, 1));
        cblas_dscal(DIM, size, h.g, 1);
        take_products(&h);
        const double zeta = exp(uniform(0, 3));
        const double radius = size * exp(uniform(-2, 4));
        const matrix b = run_update(update, &h, zeta, model);
        spectrum_decompose(model, &h.pairs, zeta, zeta);
        double z[SPAN + 1] = {0};
        double coefficients[SPAN + 1];
        double ours[DIM];
        double expected[DIM];
        cg->plugin->subproblem(cg, &model->view, radius, &(secant_step){.z = z});
        spectrum_expand(model, z, coefficients);
        combine(&h, coefficients, coefficients[2 * h.count], ours);
        long_vector_cg(&b, h.g, radius, expected);
        cblas_daxpy(DIM, -1, expected, 1, ours, 1);
        cr_assert_lt(sqrt(dot(ours, ours) / dot(expected, expected)), 1e-7, "seed %u", seed);
    }
}
