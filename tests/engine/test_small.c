/* The small factorizations against LAPACK's, and their instruction sets against each other. */
#include "linalg/eigen.h"
#include "linalg/gram_repair.h"
#include "linalg/small.h"
#include "oracle.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { MOST = 257 };

static double a[MOST * MOST];

/* Every order up to 40, and then some that end just before, at and after a block. */
static int order_for(unsigned seed) {
    static const int large[] = {47, 48, 49, 63, 97, 130, 256, MOST};
    return seed % 50 < 49 ? 1 + (int)seed % 40 : large[seed / 50 % 8];
}

/* A sum of `terms` outer products, whose weights span many orders if `graded`. */
static void random_symmetric(int k, int terms, bool definite, bool graded) {
    memset(a, 0, sizeof(double) * (size_t)(k * k));
    for (int t = 0; t < terms; t++) {
        double v[MOST];
        fill_gaussian((size_t)k, v);
        const double weight =
            (graded ? pow(10, uniform(-18, 0)) : 1) * (definite || t % 2 ? 1 : -1);
        for (int i = 0; i < k; i++) {
            for (int j = 0; j < k; j++) {
                a[i * k + j] += weight * (v[i] * v[j]);
            }
        }
    }
}

/* All but the upper triangle is NaN, which the solver must not read. */
static bool solve(eigensystem *eigen, size_t k, const double *given, double *values) {
    const size_t stride = round_up(k, PANEL);
    for (size_t i = 0; i < stride; i++) {
        for (size_t j = 0; j < stride; j++) {
            eigen_matrix(eigen)[i * stride + j] = i <= j && j < k ? given[i * k + j] : NAN;
        }
    }
    return eigen_solve(eigen, k, stride, values);
}

static void check_vectors(const eigensystem *eigen, int k, const double *values, double tolerance) {
    static double vectors[MOST * MOST];
    double work[MOST];
    memset(vectors, 0, sizeof(double) * (size_t)(k * k));
    for (int i = 0; i < k; i++) {
        vectors[i * k + i] = 1;
        eigen_expand(eigen, vectors + i * k, vectors + i * k);
    }
    for (int i = 0; i < k; i++) {
        const double *v = vectors + i * k;
        cblas_dcopy(k, v, 1, work, 1);
        cblas_dsymv(CblasRowMajor, CblasUpper, k, 1, a, k, v, 1, -values[i], work, 1);
        cr_assert_leq(cblas_dnrm2(k, work, 1), tolerance, "order %d", k);
        cblas_dgemv(CblasRowMajor, CblasNoTrans, k, k, 1, vectors, k, v, 1, 0, work, 1);
        work[i] -= 1;
        cr_assert_leq(cblas_dnrm2(k, work, 1), 1e-13);
        eigen_locate(eigen, v, work);
        work[i] -= 1;
        cr_assert_leq(cblas_dnrm2(k, work, 1), 1e-13);
    }
}

/* Without room for a list of rotations, the solver forms their product. */
static void check_eigen(int k, bool has_room) {
    static double copy[MOST * MOST];
    double values[MOST];
    double expected[MOST];
    cblas_dcopy(k * k, a, 1, copy, 1);
    LAPACKE_dsyev(LAPACK_ROW_MAJOR, 'N', 'U', k, copy, k, expected);
    const double tolerance = 1e-13 * fmax(fabs(expected[0]), fabs(expected[k - 1]));
    arena memory = {0};
    eigensystem eigen;
    eigen_create(&eigen, &memory, (size_t)k);
    eigen.turned.turn_room /= has_room ? 1 : 8;
    cr_assert(solve(&eigen, (size_t)k, a, values));
    cr_assert(k < 8 || eigen.turned.is_formed != has_room, "order %d", k);
    check_vectors(&eigen, k, values, tolerance);
    LAPACKE_dlasrt('I', k, values);
    for (int i = 0; i < k; i++) {
        cr_assert_float_eq(values[i], expected[i], tolerance);
    }
    arena_free(&memory);
}

Test(small, eigen_matches_lapack) {
    for (unsigned seed = 0; seed < 400; seed++) {
        seed_random(seed);
        const int k = order_for(seed);
        random_symmetric(k, (int)uniform(0, 2 * k), false, seed % 3 == 0);
        for (int i = 0; seed % 7 == 0 && i < k; i++) {
            a[i * k + i] += 1;
        }
        cblas_dscal(k * k, pow(10, uniform(-200, 200)), a, 1);
        check_eigen(k, true);
    }
}

Test(small, eigen_takes_rows_and_columns_of_any_scale) {
    for (unsigned seed = 0; seed < 300; seed++) {
        seed_random(seed);
        const int k = order_for(seed);
        random_symmetric(k, 2 * k, seed % 2, false);
        const double span = uniform(0, seed % 5 ? 12 : 150);
        for (int i = 0; i < k; i++) {
            const double places[] = {i, k - i, uniform(0, k)};
            const double scale = pow(10, -span * places[seed % 3] / k);
            cblas_dscal(k, scale, a + i * k, 1);
            cblas_dscal(k, scale, a + i, k);
        }
        check_eigen(k, true);
    }
}

/* A zero diagonal, and Wilkinson's matrices glued together, whose eigenvalues come in clusters. */
Test(small, eigen_separates_clusters) {
    for (unsigned seed = 0; seed < 400; seed++) {
        seed_random(seed);
        const int k = order_for(seed);
        const double glue = pow(10, uniform(-17, 0));
        memset(a, 0, sizeof(double) * (size_t)(k * k));
        for (int i = 0; i < k; i++) {
            a[i * k + i] = seed % 3 ? fabs(i % 11 - 5.0) : 0;
            if (i + 1 < k) {
                a[i * k + i + 1] = i % 11 == 10 ? glue : 1;
            }
        }
        check_eigen(k, true);
    }
}

Test(small, eigen_survives_a_full_list_of_rotations) {
    for (unsigned seed = 0; seed < 100; seed++) {
        seed_random(seed);
        random_symmetric(order_for(seed), 100, false, false);
        check_eigen(order_for(seed), false);
    }
}

Test(small, eigen_refuses_what_is_not_finite) {
    double values[2];
    arena memory = {0};
    eigensystem eigen;
    eigen_create(&eigen, &memory, 2);
    cr_assert_not(solve(&eigen, 2, (double[]){1, NAN, NAN, 1}, values));
    cr_assert_not(solve(&eigen, 2, (double[]){INFINITY, 0, 0, 1}, values));
    arena_free(&memory);
}

Test(small, cholesky_matches_dpstrf) {
    static double expected[MOST * MOST];
    for (unsigned seed = 0; seed < 400; seed++) {
        seed_random(seed);
        const int k = order_for(seed);
        random_symmetric(k, 1 + (int)uniform(0, 2 * k), true, false);
        cblas_dcopy(k * k, a, 1, expected, 1);
        int pivots[MOST];
        int rank = 0;
        size_t order[MOST];
        LAPACKE_dpstrf(LAPACK_ROW_MAJOR, 'U', k, expected, k, pivots, &rank, 1e-9);
        cr_assert_eq(small_cholesky((size_t)k, a, 1e-9, order), (size_t)rank);
        double error = 0;
        for (int j = 0; j < k; j++) {
            cr_assert_eq(order[j] + 1, (size_t)pivots[j], "seed %u", seed);
            for (int i = 0; i < rank; i++) {
                error += fabs(a[i * k + j] - (i <= j ? expected[i * k + j] : 0));
            }
        }
        cr_assert_leq(error, 1e-10 * k, "seed %u", seed);
    }
}

Test(small, cholesky_takes_the_first_of_equal_columns) {
    for (unsigned seed = 0; seed < 200; seed++) {
        seed_random(seed);
        const int half = 1 + (int)seed % 35;
        const int k = 2 * half;
        random_symmetric(k, 2 * k, true, false);
        for (int i = 0; i < k * k; i++) {
            a[i] = a[i / k % half * k + i % half];
        }
        size_t order[MOST];
        cr_assert_eq(small_cholesky((size_t)k, a, 1e-9, order), (size_t)half);
        for (int i = 0; i < half; i++) {
            cr_assert_lt(order[i], (size_t)half, "seed %u", seed);
        }
    }
}

typedef struct {
    double values[MOST], located[MOST], expanded[MOST];
    double factor[(MOST + QUAD) * MOST], product[(MOST + QUAD) * PANEL];
    size_t order[MOST];
} results;

static void run_loops(const small_loops *loops, size_t k, results *out) {
    arena memory = {0};
    eigensystem eigen;
    eigen_create(&eigen, &memory, k);
    eigen.loops = loops;
    cr_assert(solve(&eigen, k, a, out->values));
    eigen_locate(&eigen, a, out->located);
    eigen_expand(&eigen, a, out->expanded);
    arena_free(&memory);
    memcpy(out->factor, a, k * k * sizeof *a);
    const size_t rank = loops->cholesky(k, out->factor, 1e-9, out->order);
    loops->multiply(&(panel_product){rank, k, out->factor, k, true, a, out->product, PANEL});
    memset(out->product + rank * PANEL, 0, sizeof(double) * QUAD * PANEL);
}

Test(small, every_instruction_set_gives_the_same_bits) {
    static results first;
    static results other;
    for (unsigned seed = 0; seed < 400; seed++) {
        seed_random(seed);
        const int k = order_for(seed);
        random_symmetric(k, 1 + (int)uniform(0, 2 * k), true, seed % 3 == 0);
        run_loops(small_loops_available(0), (size_t)k, &first);
        for (size_t set = 1; small_loops_available(set); set++) {
            run_loops(small_loops_available(set), (size_t)k, &other);
            cr_assert_eq(memcmp((char *)&first, (char *)&other, sizeof first), 0, "seed %u", seed);
        }
    }
}

/* The Gram matrix of k vectors of that length, whose last rows are then scaled by up to 1 ± error.
 */
static void estimate_gram(size_t k, size_t exact, size_t length, double error) {
    double vectors[DIM][DIM] = {{0}};
    for (size_t i = 0; i < k; i++) {
        fill_gaussian(length, vectors[i]);
        for (size_t j = 0; j <= i; j++) {
            a[i * k + j] = a[j * k + i] =
                dot(vectors[i], vectors[j]) * (1 + (j < exact ? 0 : uniform(-error, error)));
        }
    }
}

Test(small, a_repair_leaves_a_gram_matrix_and_makes_any_estimate_one) {
    for (unsigned seed = 0; seed < 400; seed++) {
        double before[DIM * DIM];
        double room[2 * DIM * DIM + DIM];
        double lambda[DIM];
        seed_random(seed);
        const size_t k = 2 + seed % 9;
        const size_t exact = (k + 1) / 2;
        const double error = seed % 2 ? 3 : 0;
        estimate_gram(k, exact, error > 0 ? DIM : 1 + seed / 2 % DIM, error);
        memcpy(before, a, sizeof before);
        gram_repair(k, exact, a, room);
        for (size_t i = 0; i < k * k; i++) {
            const bool is_estimate = i / k >= exact && i % k >= exact;
            cr_assert(is_estimate ? error > 0 || fabs(a[i] - before[i]) < 1e-6 : a[i] == before[i],
                      "seed %u", seed);
        }
        LAPACKE_dsyev(LAPACK_ROW_MAJOR, 'N', 'L', (int)k, a, (int)k, lambda);
        cr_assert_gt(lambda[0], error > 0 ? 1e-9 : -1e-9, "seed %u", seed);
    }
}
