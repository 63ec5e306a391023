/* The choice between keeping the pairs whole and clearing the binding variables from them. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { N = 300, FEATURES = 20 };

static double points[N][FEATURES], lower[N], upper[N];

/* The dual of a linear support vector machine: ½‖Σ xᵢzᵢ‖² − Σ xᵢ. */
static double dual(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double w[FEATURES] = {0}, f = 0;
    for (size_t k = 0; k < n * FEATURES; k++) {
        w[k % FEATURES] += x[k / FEATURES] * points[k / FEATURES][k % FEATURES];
    }
    for (size_t i = 0; i < n; i++) {
        g[i] = -1;
        for (size_t j = 0; j < FEATURES; j++) {
            g[i] += points[i][j] * w[j];
        }
        f += x[i] * (g[i] - 1) / 2;
    }
    return f;
}

/* A loaded string, which needs a long memory. */
static double string(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        g[i] = 2 * x[i] - (i > 0 ? x[i - 1] : 0) - (i + 1 < n ? x[i + 1] : 0) - 1;
        f += x[i] * (g[i] - 1) / 2;
    }
    return f;
}

static const outcome *solve(const char *settings, secant_objective objective) {
    double x[N] = {0};
    const outcome *run = minimise_task(
        settings,
        (secant_task){.n = N, .x = x, .objective = objective, .lower = lower, .upper = upper});
    cr_assert_eq(run->result.status, SECANT_CONVERGED, "%s", run->result.message);
    return run;
}

static double most_pairs(const outcome *run, size_t rows) {
    double most = 0;
    for (size_t row = 1; row < rows && row < run->row_count; row++) {
        most = fmax(most, run->rows[row].pairs);
    }
    return most;
}

#define PLAIN "best stop_rule=absolute gtol=1e-4 preconditioner=none trace_eigenvalues=false "

Test(whole_pairs, halve_the_evaluations_where_many_variables_reach_their_bounds) {
    double logs = 0;
    for (unsigned seed = 1; seed <= 3; seed++) {
        seed_random(seed);
        for (size_t i = 0; i < N; i++) {
            fill_gaussian(FEATURES, points[i]);
            points[i][0] += 1;
            for (size_t j = 0; j < FEATURES; j++) {
                points[i][j] *= 2 * pow(0.8, (double)j);
            }
            upper[i] = 1;
        }
        const secant_result cleared = solve(PLAIN "memory=40 whole_pairs=0", dual)->result;
        const outcome *run = solve(PLAIN "memory=40 whole_pairs=24", dual);
        cr_expect_float_eq(run->result.f, cleared.f, 1e-6 * fabs(cleared.f));
        cr_expect_eq(most_pairs(run, 40), 24);
        logs += log((double)run->result.evaluations / (double)cleared.evaluations);
    }
    cr_expect_lt(exp(logs / 3), 0.5, "%g", exp(logs / 3));
}

Test(whole_pairs, give_way_to_a_long_memory_and_the_two_loops_where_few_do) {
    for (size_t i = 0; i < N; i++) {
        upper[i] = i % 100 == 10 ? 100 : INFINITY;
    }
    const outcome *run = solve(PLAIN "memory=40 whole_pairs=10", string);
    size_t by_loops = 0;
    for (size_t row = 1; row < run->row_count; row++) {
        by_loops += isnan(run->rows[row].rank) != 0;
    }
    cr_expect_gt(run->result.f, -2e5, "without its bounds, it falls to -1.1e6");
    cr_expect_eq(most_pairs(run, KEPT_ROWS), 40);
    cr_expect_gt(10 * by_loops, 9 * run->row_count);
}
