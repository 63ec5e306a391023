/* The method `ssbroyden`, which updates a factor of B, against the formulas for B⁻¹. */
#include "objectives.h"
#include "oracle.h"
#include "pausing.h"
#include "ranks.h"

#include "plugins/preconditioner/broyden/triangle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { TRIALS = 60 };

static double x[DIM], upper[DIM];
static struct { double x[DIM], g[DIM]; } seen[TRIALS + 1];
static size_t calls;

static double watched(size_t n, const double *at, double *g, void *user) {
    const double f = rosenbrock(n, at, g, user);
    if (calls <= TRIALS) {
        memcpy(seen[calls].x, at, sizeof x);
        memcpy(seen[calls++].g, g, sizeof x);
    }
    return f;
}

static secant_task task_from(unsigned long seed, bool is_bounded) {
    seed_random(seed);
    for (size_t i = 0; i < DIM; i++) {
        x[i] = uniform(-1, 0.5);
        upper[i] = i % 5 == 2 ? 0.6 : INFINITY;
    }
    calls = 0;
    return (secant_task){sizeof(secant_task), DIM, x, watched, .upper = is_bounded ? upper : NULL};
}

/* `sbs` is sᵀH⁻¹s. */
static void update_inverse(matrix *inverse, const double *s, const double *y, double sbs,
                           bool has_theta, bool has_tau) {
    double hy[DIM], v[DIM];
    multiply(inverse, y, hy);
    const double sy = dot(s, y), yhy = dot(y, hy), b = sbs / sy, h = yhy / sy, a = b * h - 1;
    const double r = fmin(1, h * (1 - sqrt(a / (1 + a))));
    const double theta = has_theta ? fmax((r - 1) / a, fmin(1 / r, (1 - b) / b)) : 0;
    const double sigma = 1 + a * theta, e = pow(sigma, 1.0 / (1 - DIM)), phi = (1 - theta) / sigma;
    const double tau = !has_tau     ? 1
                       : theta <= 0 ? fmin(e * fmin(1, 1 / b), sigma)
                                    : fmin(1, 1 / b) * fmin(e, 1 / theta);
    for (size_t i = 0; i < DIM; i++) {
        v[i] = s[i] / sy - hy[i] / yhy;
    }
    for (size_t i = 0; i < DIM; i++) {
        for (size_t j = 0; j < DIM; j++) {
            const double kept = inverse->at[i][j] - hy[i] * hy[j] / yhy + phi * yhy * v[i] * v[j];
            inverse->at[i][j] = kept / tau + s[i] * s[j] / sy;
        }
    }
}

/* Returns the t for which s = −tHg, which must be 1 unless the radius has cut the step. */
static double check_step(const matrix *inverse, const double *g, const double *s, double radius) {
    double hg[DIM];
    multiply(inverse, g, hg);
    const double t = fmin(1, radius / sqrt(dot(g, hg)));
    for (size_t i = 0; i < DIM; i++) {
        cr_assert_float_eq(s[i], -t * hg[i], 1e-6 * sqrt(dot(s, s)));
    }
    return t;
}

/* Returns how many rejected trials have been learned from. */
static int check_steps(unsigned long seed, bool has_theta, bool has_tau) {
    char settings[200];
    snprintf(settings, sizeof settings,
             "ssbroyden stop_rule=relative gtol=0 max_iterations=%d preconditioner.theta=%s "
             "preconditioner.tau=%s",
             TRIALS, has_theta ? "true" : "false", has_tau ? "true" : "false");
    const outcome *run = minimise_task(settings, task_from(seed, false));
    cr_assert_eq(run->rows[TRIALS].evaluations, TRIALS + 1);
    matrix inverse;
    int rejections = 0;
    for (size_t k = 1, from = 0; k <= TRIALS; k++) {
        double s[DIM], y[DIM];
        for (size_t i = 0; i < DIM; i++) {
            s[i] = seen[k].x[i] - seen[from].x[i];
            y[i] = seen[k].g[i] - seen[from].g[i];
        }
        double sbs = dot(s, y);
        if (k == 1) {
            inverse = scalar_matrix(dot(s, s) / dot(s, y));
        } else {
            const double *g = seen[from].g;
            sbs = -check_step(&inverse, g, s, run->rows[k].radius) * dot(g, s);
        }
        if (dot(s, y) > 0) {
            update_inverse(&inverse, s, y, sbs, has_theta, has_tau);
            rejections += !run->rows[k].accepted;
        }
        from = run->rows[k].accepted ? k : from;
    }
    return rejections;
}

Test(broyden, every_step_is_that_of_the_dense_formulas) {
    int rejections = 0;
    for (unsigned long seed = 1; seed <= 12; seed++) {
        rejections += check_steps(seed, seed & 1, seed & 2);
    }
    cr_assert_gt(rejections, 3);
}

static matrix product_of(const triangle *r) {
    matrix b = scalar_matrix(1);
    for (size_t i = 0; i < DIM; i++) {
        triangle_multiply(r, b.at[i]);
        triangle_multiply_transposed(r, b.at[i]);
    }
    return b;
}

Test(broyden, a_variable_that_binds_keeps_only_its_diagonal_entry) {
    double entries[DIM * (DIM + 1) / 2], work[TRIANGLE_WORK * DIM], room[DIM];
    const triangle r = {DIM, entries, work};
    seed_random(1);
    for (size_t j = 0; j < DIM; j++) {
        for (size_t i = 0; i < triangle_entries(DIM); i++) {
            entries[i] = uniform(0.5, 1.5);
        }
        matrix expected = product_of(&r);
        for (size_t i = 0; i < DIM; i++) {
            expected.at[i][j] = expected.at[j][i] = i == j ? expected.at[j][j] : 0;
        }
        triangle_decouple(&r, j, room);
        const matrix found = product_of(&r);
        cr_assert_lt(matrix_distance(&found, &expected), 1e-13);
    }
}

Test(broyden, it_finds_the_minimum_in_a_box) {
    for (unsigned long seed = 1; seed <= 5; seed++) {
        const secant_result found = minimise_task("ssbroyden", task_from(seed, true))->result;
        cr_assert_eq(found.status, SECANT_CONVERGED, "%s", found.message);
        cr_assert_gt(found.active_bounds, 0);
        const secant_task onwards = {.n = DIM, .x = x, .objective = rosenbrock, .upper = upper};
        cr_assert_float_eq(minimise_task("best", onwards)->result.f, found.f, 1e-8);
    }
}

Test(broyden, it_takes_a_single_variable) {
    cr_assert_eq(minimise_from("ssbroyden", bowl, 1, 7)->result.status, SECANT_CONVERGED);
}

Test(broyden, it_resumes_bit_for_bit) {
    check_pauses_change_no_bit("ssbroyden", task_from(1, false));
    check_pauses_change_no_bit("ssbroyden", task_from(1, true));
}

Test(broyden, a_matrix_that_does_not_fit_is_refused_before_any_evaluation) {
    static double start[10000];
    secant_method *method = parse_method("ssbroyden");
    const secant_task task = {sizeof task, 10000, start, .objective = watched};
    secant_result result;
    cr_assert_neq(secant_solve(method, &task, &result), SECANT_OK);
    cr_assert_not_null(strstr(result.message, "10000 variables takes 4.01e+08 bytes"), "%s",
                       result.message);
    cr_assert_eq(calls, 0);
    secant_method_destroy(method);
}

Test(broyden, ranks_are_refused, .timeout = 60) {
    thread_team *team = ranks_create("ssbroyden", task_from(1, false), 2, (size_t[]){6, DIM - 6});
    const char *message = ranks_solve(team)->message;
    cr_assert_not_null(strstr(message, "cannot be shared between ranks"), "%s", message);
    ranks_destroy(team);
}
