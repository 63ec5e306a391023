/* Seeded quadratics in boxes. Every evaluation must be feasible, and every run must end at a point
 * that meets the KKT conditions, as the dense matrix gives them. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

enum { MOST_N = 40 };
typedef enum { CONVEX, NONCONVEX, DEGENERATE, SHAPES } shape;

/* f = ½(x − c)ᵀA(x − c) + bᵀ(x − c) */
typedef struct {
    size_t n;
    double a[MOST_N][MOST_N], b[MOST_N], centre[MOST_N];
    double lower[MOST_N], upper[MOST_N], x[MOST_N];
} quadratic;

static double feasible_value(size_t n, const double *x, double *g, void *user) {
    const quadratic *q = user;
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        if (!(q->lower[i] <= x[i] && x[i] <= q->upper[i])) {
            cr_assert_fail("x[%zu] = %.17g is outside [%.17g, %.17g]", i, x[i], q->lower[i],
                           q->upper[i]);
        }
        g[i] = q->b[i];
        for (size_t j = 0; j < n; j++) {
            g[i] += q->a[i][j] * (x[j] - q->centre[j]);
        }
        f += (g[i] + q->b[i]) / 2 * (x[i] - q->centre[i]);
    }
    return f;
}

/* A sum of outer products: some are negative if nonconvex, and there are too few if degenerate. */
static void make_matrix(quadratic *q, shape kind) {
    const size_t terms = kind == DEGENERATE ? q->n / 2 + 1 : 2 * q->n;
    for (size_t t = 0; t < terms; t++) {
        double v[MOST_N];
        fill_gaussian(q->n, v);
        const double weight = (kind == NONCONVEX && t % 3 == 0 ? -2.0 : 1.0) / (double)terms;
        for (size_t i = 0; i < q->n * q->n; i++) {
            q->a[i / q->n][i % q->n] += weight * v[i / q->n] * v[i % q->n];
        }
    }
}

/* Unless f is nonconvex, the centre is a minimiser: b pushes it only against its bounds. If
 * degenerate, b is 0 at half of them. */
static void make_variable(quadratic *q, shape kind, size_t i) {
    const double role = uniform(0, 1);
    const double push = kind == DEGENERATE && uniform(0, 1) < 0.5 ? 0 : uniform(0.1, 2);
    const double c = q->centre[i] = gaussian();
    const bool open = kind != NONCONVEX && uniform(0, 1) < 0.3;
    q->lower[i] = role < 0.3 || role > 0.95 ? c : open ? -INFINITY : c - uniform(0.01, 2);
    q->upper[i] = role > 0.7 ? c : open ? INFINITY : c + uniform(0.01, 2);
    q->b[i] = role < 0.3 ? push : role > 0.7 ? -push : 0;
    q->x[i] = 2 * gaussian();
}

static void check_solution(quadratic *q, shape kind, const secant_result *result,
                           const char *name) {
    double g[MOST_N];
    const double f = feasible_value(q->n, q->x, g, q);
    cr_assert(secant_status_is_success(result->status), "%s: %s", name, result->message);
    cr_assert_eq(f, result->f);
    int64_t active = 0;
    for (size_t i = 0; i < q->n; i++) {
        const double projected = q->x[i] - fmin(fmax(q->x[i] - g[i], q->lower[i]), q->upper[i]);
        cr_assert_leq(fabs(projected), 1e-5, "%s: x[%zu], with g = %g", name, i, g[i]);
        active += q->x[i] == q->lower[i] || q->x[i] == q->upper[i];
    }
    cr_assert_eq(active, result->active_bounds);
    cr_assert(kind == NONCONVEX || f <= 1e-6, "%s: f = %g, where the least is 0", name, f);
}

static void solve_cases(const char *settings, unsigned count) {
    static const size_t sizes[] = {1, 2, 5, 12, MOST_N};
    for (unsigned seed = 0; seed < count; seed++) {
        const shape kind = seed % SHAPES;
        quadratic q = {.n = sizes[seed % 5]};
        seed_random(seed + 1);
        make_matrix(&q, kind);
        for (size_t i = 0; i < q.n; i++) {
            make_variable(&q, kind, i);
        }
        const secant_task task = {.n = q.n,
                                  .x = q.x,
                                  .objective = feasible_value,
                                  .user = &q,
                                  .lower = q.lower,
                                  .upper = q.upper};
        char name[300];
        snprintf(name, sizeof name, "%s, seed %u", settings, seed);
        check_solution(&q, kind, &minimise_task(settings, task)->result, name);
    }
}

#define TIGHT " stop_rule=absolute gtol=1e-6"

Test(box_quadratics, are_solved_by_the_named_methods) {
    solve_cases("best gtol=1e-7", 600);
    solve_cases("best" TIGHT, 600);
    solve_cases("best-mss" TIGHT, 300);
    solve_cases("paper" TIGHT, 300);
    solve_cases("best memory=1" TIGHT, 60);
    solve_cases("best memory=40" TIGHT, 30);
}

Test(box_quadratics, are_solved_with_every_shipped_part) {
    static const secant_kind kinds[] = {SECANT_UPDATE,     SECANT_INIT,  SECANT_SUBPROBLEM,
                                        SECANT_RADIUS,     SECANT_PAIRS, SECANT_FIRST_STEP,
                                        SECANT_EIGENVALUES};
    for (size_t k = 0; k < sizeof kinds / sizeof *kinds; k++) {
        char settings[32][200];
        size_t count = 0;
        for (const secant_plugin *const *part =
                 secant_registry_list(shipped_registry(), kinds[k], NULL);
             *part; part++) {
            if (!(*part)->extension) {
                snprintf(settings[count++], sizeof *settings, "best %s=%s" TIGHT,
                         secant_kind_name(kinds[k]), (*part)->name);
            }
        }
        cr_assert_gt(count, 1);
        while (count > 0) {
            solve_cases(settings[--count], 45);
        }
    }
}

Test(box_quadratics, are_solved_by_a_line_search) {
    solve_cases("best subproblem=direction radius=wolfe pairs=skip_rejected" TIGHT, 150);
}
