/* The two loops' step for ζ ≠ ζᶜ, against a dense matrix that is built from the evaluated points.
 */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <lapacke.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { STEPS = 14, FIRST_BY_LOOPS = 4 };

typedef struct {
    size_t n, memory;
    bool is_scaled;
    double root[DIM]; /* of D */
    size_t count;
    double x[STEPS + 1][DIM], g[STEPS + 1][DIM]; /* in the scaled variables */
} journey;

/* Convex, so that every pair is stored. */
static double logged_chain(size_t n, const double *x, double *g, void *user) {
    journey *log = user;
    double f = bowl(n, x, g, NULL);
    for (size_t i = 0; i + 1 < n; i++) {
        const double gap = x[i + 1] - 2 * x[i];
        f += 10 * pow(gap, 4);
        g[i + 1] += 40 * pow(gap, 3);
        g[i] -= 80 * pow(gap, 3);
    }
    cr_assert_leq(log->count, STEPS);
    for (size_t i = 0; i < n; i++) {
        log->x[log->count][i] = x[i] * log->root[i];
        log->g[log->count][i] = g[i] / log->root[i];
    }
    log->count++;
    return f;
}

static void diagonal(size_t n, const double *x, double *d, void *user) {
    (void)x;
    for (size_t i = 0; i < n; i++) {
        d[i] = pow(((const journey *)user)->root[i], 2);
    }
}

static void two_scales(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    scales->zeta = secant_yy(pairs, 0, 0) / secant_sy(pairs, 0, 0);
    scales->zeta_c = scales->zeta * (context->run->iteration % 2 ? 0.4 : 3);
}

static void apply_bfgs(matrix *b, const double *s, const double *y) {
    double bs[DIM];
    multiply(b, s, bs);
    for (size_t i = 0; i < DIM; i++) {
        for (size_t j = 0; j < DIM; j++) {
            b->at[i][j] += y[i] * y[j] / dot(s, y) - bs[i] * bs[j] / dot(s, bs);
        }
    }
}

/* Adds excess·(I − UUᵀ), for the left singular vectors U of [S Y]. Returns its rank. */
static size_t add_complement(matrix *b, const dense_pairs *h, double excess) {
    double rows[SPAN][DIM], values[SPAN], spare[SPAN];
    for (size_t c = 0; c < 2 * h->count; c++) {
        const double *v = c % 2 ? h->y[c / 2] : h->s[c / 2];
        for (size_t i = 0; i < DIM; i++) {
            rows[c][i] = v[i] / sqrt(dot(v, v));
        }
    }
    cr_assert_eq(LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'O', 'N', DIM, (int)(2 * h->count), *rows, DIM,
                                values, NULL, 1, NULL, 1, spare),
                 0);
    size_t rank = 0;
    while (rank < 2 * h->count && values[rank] > 1e-9) {
        rank++;
    }
    for (size_t i = 0; i < DIM; i++) {
        for (size_t j = 0; j < DIM; j++) {
            b->at[i][j] += excess * (i == j);
            for (size_t c = 0; c < rank; c++) {
                b->at[i][j] -= excess * rows[c][i] * rows[c][j];
            }
        }
    }
    return rank;
}

typedef struct {
    size_t steps, deficient, cut, changed; /* the last, by ζᶜ */
} census;

static void solve_dense(matrix b, const double *g, double *p) {
    for (size_t i = 0; i < DIM; i++) {
        p[i] = -g[i];
    }
    cr_assert_eq(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', DIM, 1, *b.at, DIM, p, DIM), 0);
}

static void check_step(const dense_pairs *h, const secant_iteration *row, const double *s,
                       census *seen) {
    double plain[DIM], p[DIM];
    matrix b = scalar_matrix(row->zeta);
    for (size_t age = h->count; age-- > 0;) {
        apply_bfgs(&b, h->s[age], h->y[age]);
    }
    solve_dense(b, h->g, plain);
    seen->deficient += add_complement(&b, h, row->zeta_c - row->zeta) < 2 * h->count;
    solve_dense(b, h->g, p);
    const double t = fmin(1, row->radius / sqrt(dot(p, p)));
    for (size_t i = 0; i < DIM; i++) {
        cr_assert_float_eq(s[i], t * p[i], 1e-6 * t * sqrt(dot(p, p)), "row %d",
                           (int)row->iteration);
    }
    cr_assert(isnan(row->rank), "row %d solved an eigenproblem", (int)row->iteration);
    seen->steps++;
    seen->cut += t < 1;
    seen->changed += fabs(dot(plain, h->g) / dot(p, h->g) - 1) > 1e-3;
}

static void follow(const journey *log, const outcome *run, census *seen) {
    dense_pairs h = {0};
    size_t at = 0;
    for (size_t row = 1; row < run->row_count; row++) {
        const size_t trial = (size_t)run->rows[row].evaluations - 1;
        double s[DIM], y[DIM];
        for (size_t i = 0; i < DIM; i++) {
            s[i] = log->x[trial][i] - log->x[at][i];
            y[i] = log->g[trial][i] - log->g[at][i];
            h.g[i] = log->g[at][i];
        }
        if (row >= FIRST_BY_LOOPS) {
            check_step(&h, &run->rows[row], s, seen);
        }
        h.count += h.count < log->memory;
        memmove(h.s + 1, h.s, (h.count - 1) * sizeof s);
        memmove(h.y + 1, h.y, (h.count - 1) * sizeof y);
        memcpy(h.s, s, sizeof s);
        memcpy(h.y, y, sizeof y);
        at = run->rows[row].accepted ? trial : at;
    }
}

static void check_run(const char *init, journey log, census *seen) {
    char settings[300];
    double x[DIM];
    fill_gaussian(log.n, x);
    for (size_t i = 0; i < log.n; i++) {
        log.root[i] = log.is_scaled ? (double)(1 + i % 4) / 2 : 1;
    }
    snprintf(settings, sizeof settings,
             "best init=%s memory=%zu scaling=%s pairs=none subproblem.after=0 "
             "subproblem.most_pairs=0 trace_eigenvalues=false stop_rule=relative gtol=0 "
             "max_evaluations=%d",
             init, log.memory, log.is_scaled ? "given" : "none", STEPS + 1);
    const secant_task task = {.n = log.n,
                              .x = x,
                              .objective = logged_chain,
                              .user = &log,
                              .diagonal = log.is_scaled ? diagonal : NULL};
    follow(&log, minimise_task(settings, task), seen);
}

Test(dense_steps, are_those_of_the_dense_matrix) {
    static const secant_plugin inits[] = {
        {SECANT_INIT, "on_demand", .init = two_scales, .on_demand = true},
        {SECANT_INIT, "on_arrays", .init = two_scales}};
    static const size_t shapes[][2] = {{DIM, 1}, {DIM, 3}, {DIM, MOST_PAIRS}, {5, 4}, {6, 3}};
    census seen = {0};
    for (size_t kind = 0; kind < 2; kind++) {
        secant_registry_add(shipped_registry(), &inits[kind], NULL, NULL);
        for (unsigned seed = 0; seed < 20; seed++) {
            const size_t *shape = shapes[seed % 5];
            seed_random(seed);
            check_run(inits[kind].name, (journey){shape[0], shape[1], .is_scaled = seed % 2},
                      &seen);
        }
    }
    cr_assert(seen.steps > 300 && seen.deficient > 50 && seen.cut > 10 && seen.changed > 50,
              "%zu %zu %zu %zu", seen.steps, seen.deficient, seen.cut, seen.changed);
}
