/* The sparse Cholesky factorization, against LAPACK and dense formulas. */
#include "matrices.h"
#include "oracle.h"

#include "plugins/preconditioner/cholesky/cholesky.h"
#include "plugins/preconditioner/cholesky/matrix.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST = 130, PATTERNS = 7 };

static bool is_coupled(int pattern, size_t n, size_t i, size_t j) {
    const bool by_pattern[PATTERNS] = {false,
                                       i - j <= 5,
                                       (i - j == 1 && i % 9) || i - j == 9,
                                       j == 0 || j == n / 2 || i - j == 1,
                                       j == (i - 1) / 2,
                                       uniform(0, (double)n) < 3,
                                       true};
    return by_pattern[pattern];
}

static void draw(int pattern, size_t n, double *a) {
    memset(a, 0, n * n * sizeof *a);
    for (size_t i = 0; i < n; i++) {
        a[i * n + i] += uniform(0.1, 1);
        for (size_t j = 0; j < i; j++) {
            const double value = is_coupled(pattern, n, i, j) ? gaussian() : 0;
            a[i * n + j] = a[j * n + i] = value;
            a[i * n + i] += fabs(value);
            a[j * n + j] += fabs(value);
        }
    }
}

/* With columns out of order, entries in two halves, and zeros that have no mirror image. */
static sparse untidy(size_t n, const double *a) {
    sparse m = sparse_with_room(n, 2 * n * n);
    int64_t k = 0;
    for (size_t i = 0; i < n; i++) {
        for (size_t step = 0; step < 2 * n; step++) {
            const size_t j = (i + 2 * n - step) % n;
            if (a[i * n + j] != 0 || uniform(0, (double)n) < 0.1) {
                m.indices[k] = (int64_t)j;
                m.values[k++] = a[i * n + j] / 2;
            }
        }
        m.starts[i + 1] = k;
    }
    return m;
}

static void expect_close(size_t count, const double *found, const double *expected) {
    double error = 0;
    for (size_t i = 0; i < count; i++) {
        error += fabs(found[i] - expected[i]) / (1 + fabs(expected[i]));
    }
    cr_assert_lt(error, 1e-10);
}

static void check_operations(cholesky *factor, size_t n, double *a) {
    static double r[MOST * MOST], product[MOST * MOST]; /* by columns */
    const int order = (int)n;
    memset(r, 0, sizeof r);
    for (size_t j = 0; j < n; j++) {
        r[j * n + j] = 1;
        cholesky_apply(factor, SECANT_FACTOR_MULTIPLY, r + j * n, r + j * n);
    }
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, order, order, order, 1, r, order, r, order,
                0, product, order);
    expect_close(n * n, product, a);

    double v[MOST], found[MOST], expected[MOST];
    fill_gaussian(n, v);
    cholesky_apply(factor, SECANT_FACTOR_SOLVE, v, found);
    cblas_dgemv(CblasColMajor, CblasNoTrans, order, order, 1, r, order, found, 1, 0, expected, 1);
    expect_close(n, v, expected);
    cblas_dgemv(CblasColMajor, CblasTrans, order, order, 1, r, order, v, 1, 0, expected, 1);
    cholesky_apply(factor, SECANT_FACTOR_MULTIPLY_TRANSPOSED, v, found);
    expect_close(n, found, expected);
    cholesky_apply(factor, SECANT_FACTOR_SOLVE_TRANSPOSED, expected, found);
    expect_close(n, found, v);
    cblas_dgemv(CblasColMajor, CblasNoTrans, order, order, 1, a, order, v, 1, 0, expected, 1);
    cholesky_apply(factor, SECANT_MULTIPLY, v, found);
    expect_close(n, found, expected);
    cholesky_apply(factor, SECANT_SOLVE, v, found);
    cr_assert_eq(LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', order, 1, a, order, v, order), 0);
    expect_close(n, found, v);
}

static void check_masked(cholesky *factor, const secant_matrix *given, const double *a) {
    static double masked[MOST * MOST];
    const size_t n = given->rows;
    bool fixed[MOST];
    double shift[MOST];
    for (size_t i = 0; i < n; i++) {
        fixed[i] = uniform(0, 1) < 0.3;
        shift[i] = uniform(0, 2);
    }
    for (size_t k = 0; k < n * n; k++) {
        const size_t i = k / n, j = k % n;
        masked[k] = fixed[i] || fixed[j] ? i == j : a[k] + (i == j ? shift[i] : 0);
    }
    cr_assert_eq(cholesky_factor(factor, given, fixed, shift).status, CHOLESKY_DONE);
    check_operations(factor, n, masked);
}

Test(cholesky, all_six_operations_match_dense_ones) {
    static double a[MOST * MOST];
    seed_random(1);
    for (int trial = 0; trial < 18 * PATTERNS; trial++) {
        const int round = trial / PATTERNS;
        const size_t n = round < 3 ? (size_t)round + 1 : (size_t)uniform(4, MOST);
        draw(trial % PATTERNS, n, a);
        sparse m = untidy(n, a);
        const secant_matrix given = round % 2 ? m.view : (secant_matrix){n, n, a, NULL, NULL};
        matrix_fault fault;
        cr_assert(matrix_check_layout(&given, &fault) && matrix_check_symmetry(&given, &fault));
        cholesky *factor = cholesky_plan(&given, (cholesky_ordering)(round % 3));
        check_masked(factor, &given, a);
        cr_assert_eq(cholesky_factor(factor, &given, NULL, NULL).status, CHOLESKY_DONE);
        check_operations(factor, n, a);
        cholesky_free(factor);
        sparse_free(&m);
    }
}

static cholesky_cost cost_of(sparse m, cholesky_ordering ordering) {
    cholesky *factor = cholesky_plan(&m.view, ordering);
    const cholesky_cost cost = cholesky_cost_of(factor);
    cholesky_free(factor);
    sparse_free(&m);
    return cost;
}

Test(cholesky, fill_is_that_of_the_theory) {
    const double k = 64, n = k * k;
    const cholesky_cost band = cost_of(grid_laplacian(64, 64, 1, true), CHOLESKY_NATURAL);
    cr_assert_eq(band.entries, (2 * k - 1) + (n - k) * (k + 1));
    /* George's dissection of a grid of squares has 31/4·n·log₂k entries. */
    const cholesky_cost cut = cost_of(grid_laplacian(64, 64, 1, true), CHOLESKY_FEWEST_FLOPS);
    cr_assert(cut.entries < 3 * n * log2(k) && cut.flops < band.flops / 5);
    cr_assert(cut.bytes > 8 * cut.entries && cut.bytes < 20 * cut.entries);
    cr_assert_eq(cost_of(grid_laplacian(500, 1, 1, true), CHOLESKY_FEWEST_FLOPS).entries, 999);
}

Test(cholesky, a_tree_has_no_fill) {
    static double a[MOST * MOST];
    draw(4, MOST, a);
    cholesky *factor =
        cholesky_plan(&(secant_matrix){MOST, MOST, a, NULL, NULL}, CHOLESKY_FEWEST_FLOPS);
    cr_assert_eq(cholesky_cost_of(factor).entries, 2 * MOST - 1);
    cholesky_free(factor);
}

Test(cholesky, a_dense_row_goes_last) {
    static double a[MOST * MOST];
    draw(3, MOST, a);
    cholesky *factor = cholesky_plan(&(secant_matrix){MOST, MOST, a, NULL, NULL}, CHOLESKY_NATURAL);
    cr_assert_lt(cholesky_cost_of(factor).entries, 4 * MOST);
    cr_assert(cholesky_suits(factor, &(secant_matrix){MOST, MOST, a, NULL, NULL}));
    a[5 * MOST + 9] = a[9 * MOST + 5] = 0.01;
    cr_assert_not(cholesky_suits(factor, &(secant_matrix){MOST, MOST, a, NULL, NULL}));
    cholesky_free(factor);
}

Test(cholesky, a_mesh_is_solved) {
    enum { N = 14 * 13 * 12 };
    static double x[N], b[N];
    sparse m = grid_laplacian(14, 13, 12, true);
    cholesky *factor = cholesky_plan(&m.view, CHOLESKY_FEWEST_FLOPS);
    cr_assert_eq(cholesky_factor(factor, &m.view, NULL, NULL).status, CHOLESKY_DONE);
    fill_gaussian(N, x);
    sparse_multiply(&m, x, b);
    cholesky_apply(factor, SECANT_SOLVE, b, b);
    expect_close(N, b, x);
    cholesky_free(factor);
    sparse_free(&m);
}

Test(cholesky, a_failure_names_its_variable_unless_that_is_fixed) {
    const struct {
        double diagonal;
        cholesky_status status;
    } cases[] = {
        {-1, CHOLESKY_INDEFINITE}, {NAN, CHOLESKY_NOT_FINITE}, {INFINITY, CHOLESKY_NOT_FINITE}};
    const bool fixed[400] = {[137] = true};
    sparse m = grid_laplacian(20, 20, 1, true);
    cholesky *factor = cholesky_plan(&m.view, CHOLESKY_FEWEST_FLOPS);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        m.values[m.starts[138] - 1] = cases[i].diagonal;
        const cholesky_outcome outcome = cholesky_factor(factor, &m.view, NULL, NULL);
        cr_assert(outcome.status == cases[i].status && outcome.variable == 137);
        cr_assert_eq(cholesky_factor(factor, &m.view, fixed, NULL).status, CHOLESKY_DONE);
    }
    cholesky_free(factor);
    sparse_free(&m);
}

Test(cholesky, a_free_laplacian_is_singular_whichever_way_it_rounds) {
    static double shift[40 * 40];
    for (size_t k = 2; k <= 40; k++) {
        sparse m = grid_laplacian(k, k, 1, false);
        for (int64_t i = 0; i < m.starts[k * k]; i++) {
            m.values[i] *= 0.1 * (double)k;
            shift[m.indices[i]] = 1e-12;
        }
        cholesky *factor = cholesky_plan(&m.view, (cholesky_ordering)(k % 3));
        cr_assert_eq(cholesky_factor(factor, &m.view, NULL, NULL).status, CHOLESKY_SINGULAR);
        cr_assert_eq(cholesky_factor(factor, &m.view, NULL, shift).status, CHOLESKY_DONE);
        cholesky_free(factor);
        sparse_free(&m);
    }
}
