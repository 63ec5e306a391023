/* Memories that span several tiles, from the pairs to B·g, against dense recursions. */
#include "oracle.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { MOST_N = 280, MOST_M = SECANT_MAX_MEMORY };

static const double ZETA = 3;

static int n, m;
static double v[(2 * MOST_M + 1) * MOST_N]; /* S, Y and g as rows, newest first */
static double b[MOST_N * MOST_N];

static void multiply_rows(int rows, const double *left, int columns, const double *right,
                          double *product) {
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, columns, n, 1, left, n, right, n, 0,
                product, columns);
}

static secant_pairs make_pairs(void) {
    static double products[3][MOST_M * MOST_M];
    static double with_g[2 * MOST_M + 1];
    fill_gaussian((size_t)n * (size_t)(2 * m + 1), v);
    for (int i = 0; i < m; i++) {
        const double length = pow(10, uniform(-8, 8));
        for (int j = 0; j < n; j++) {
            v[(m + i) * n + j] = length * v[i * n + j] * (6 + j % 7 + uniform(-1, 1));
            v[i * n + j] *= length;
        }
    }
    multiply_rows(m, v, m, v, products[0]);
    multiply_rows(m, v, m, v + m * n, products[1]);
    multiply_rows(m, v + m * n, m, v + m * n, products[2]);
    multiply_rows(2 * m + 1, v, 1, v + 2 * m * n, with_g);
    return (secant_pairs){.size = sizeof(secant_pairs),
                          .count = (size_t)m,
                          .ss = products[0],
                          .sy = products[1],
                          .yy = products[2],
                          .sg = with_g,
                          .yg = with_g + m,
                          .gg = with_g[2 * m]};
}

static void add_outer(double weight, const double *left, const double *right) {
    cblas_dger(CblasRowMajor, n, n, weight, left, 1, right, 1, b, n);
}

/* MSS updates along the part of s that is orthogonal to the older steps: a column of their Q. */
static const double *orthogonal_steps(void) {
    static double q[MOST_M * MOST_N];
    double tau[MOST_M];
    for (int i = 0; i < m; i++) {
        cblas_dcopy(n, v + (m - 1 - i) * n, 1, q + i * n, 1);
    }
    LAPACKE_dgeqrf(LAPACK_COL_MAJOR, n, m, q, n, tau);
    LAPACKE_dorgqr(LAPACK_COL_MAJOR, n, m, m, q, n, tau);
    return q;
}

static void recur(const char *name) {
    const double *q = strcmp(name, "mss") == 0 ? orthogonal_steps() : NULL;
    LAPACKE_dlaset(LAPACK_COL_MAJOR, 'A', n, n, 0, ZETA, b, n);
    for (int i = m; i-- > 0;) {
        const double *s = v + i * n;
        const double *y = v + (m + i) * n;
        double r[MOST_N];
        cblas_dgemv(CblasRowMajor, CblasNoTrans, n, n, -1, b, n, s, 1, 0, r, 1);
        if (strcmp(name, "lbfgs") == 0) {
            add_outer(1 / cblas_ddot(n, r, 1, s, 1), r, r);
            add_outer(1 / cblas_ddot(n, y, 1, s, 1), y, y);
            continue;
        }
        cblas_daxpy(n, 1, y, 1, r, 1);
        const double *c = q ? q + (m - 1 - i) * n : strcmp(name, "lsr1") == 0 ? r : s;
        const double sc = cblas_ddot(n, s, 1, c, 1);
        add_outer(1 / sc, r, c);
        add_outer(1 / sc, c, r);
        add_outer(-cblas_ddot(n, r, 1, s, 1) / (sc * sc), c, c);
    }
}

static double error_in_bg(spectrum *model) {
    double z[2 * MOST_M + 1];
    double coefficients[2 * MOST_M + 1];
    double bg[MOST_N];
    for (size_t i = 0; i < model->view.dimension; i++) {
        z[i] = model->lambda[i] * model->g[i];
    }
    spectrum_expand(model, z, coefficients);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, n, n, 1, b, n, v + 2 * m * n, 1, 0, bg, 1);
    const double size = cblas_dnrm2(n, bg, 1);
    cblas_dgemv(CblasRowMajor, CblasTrans, 2 * m + 1, n, -1, v, n, coefficients, 1, 1, bg, 1);
    return cblas_dnrm2(n, bg, 1) / size;
}

static void check(const char *name, int variables, int pair_count) {
    n = variables;
    m = pair_count;
    seed_random((unsigned long)n + (unsigned long)m);
    const secant_setting exact = {"rank_tolerance", "0"};
    const secant_request request = {.size = sizeof request,
                                    .name = name,
                                    .kind = SECANT_UPDATE,
                                    .settings = &exact,
                                    .setting_count = 1,
                                    .n = (size_t)n,
                                    .memory = (size_t)m};
    secant_error error = {0};
    secant_context *update = secant_context_create(shipped_registry(), &request, &error);
    cr_assert_not_null(update, "%s", error.message);
    const secant_pairs pairs = make_pairs();
    arena memory = {0};
    spectrum model;
    spectrum_create(&model, &memory, (size_t)n, (size_t)m);
    update->plugin->update(update, &pairs, ZETA, spectrum_blank_compact(&model, &pairs));
    spectrum_decompose(&model, &pairs, ZETA, ZETA);
    recur(name);
    cr_expect_lt(error_in_bg(&model), 1e-9, "%s, n = %d, m = %d", name, n, m);
    arena_free(&memory);
    secant_context_destroy(update);
}

static const int memories[] = {1, 3, 9, 10, 13, 17, 24, 33, 47, 65, 127, MOST_M};
enum { MEMORIES = sizeof memories / sizeof *memories };

Test(wide_models, match_their_recursions) {
    static const char *const updates[] = {"mss", "lpsb", "lsr1", "lbfgs"};
    for (size_t i = 0; i < (size_t)4 * MEMORIES; i++) {
        check(updates[i % 4], 2 * memories[i / 4] + 20, memories[i / 4]);
    }
}

Test(wide_models, lbfgs_takes_more_pairs_than_variables) {
    for (size_t i = 0; i < MEMORIES; i++) {
        check("lbfgs", 2, memories[i]);
        check("lbfgs", 13, memories[i]);
    }
}
