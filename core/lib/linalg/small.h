/* Algebra on the small, row-major matrices. At these sizes LAPACK spends most of its time on calls
 * and checks (the engine's benchmark compares the two), so it serves as the tests' oracle only. */
#ifndef SECANT_LINALG_SMALL_H
#define SECANT_LINALG_SMALL_H

#include <float.h>
#include <stdbool.h>
#include <stddef.h>

static inline double small_dot(size_t k, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < k; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* Several sums run side by side, so that no addition waits for the last. */
static inline double long_dot(size_t count, const double *a, const double *b) {
    enum { SUMS = 8 };
    double sums[SUMS] = {0};
    const size_t whole = count - count % SUMS;
    for (size_t i = 0; i < whole; i += SUMS) {
        for (size_t j = 0; j < SUMS; j++) {
            sums[j] += a[i + j] * b[i + j];
        }
    }
    double sum = small_dot(count - whole, a + whole, b + whole);
    for (size_t j = 0; j < SUMS; j++) {
        sum += sums[j];
    }
    return sum;
}

/* to += weight·from */
static inline void small_add(size_t k, double *restrict to, double weight,
                             const double *restrict from) {
    for (size_t i = 0; i < k; i++) {
        to[i] += weight * from[i];
    }
}

/* Unlike fmax, this compiles to one instruction. It is `a` if either is NaN. */
static inline double larger_of(double a, double b) { return b > a ? b : a; }
static inline double smaller_of(double a, double b) { return b < a ? b : a; }

/* Whether single precision holds the value exactly. */
static inline bool is_single(double value) {
    return value >= -FLT_MAX && value <= FLT_MAX && value == (float)value;
}

static inline double largest_magnitude(size_t n, const double *v) {
    double largest = 0;
    for (size_t i = 0; i < n; i++) {
        largest = larger_of(largest, v[i] < 0 ? -v[i] : v[i]);
    }
    return largest;
}

/* As secant_host's pivoted_cholesky, but it takes the pivots above the absolute `threshold`. */
size_t small_cholesky(size_t k, double *a, double threshold, size_t *order);

#endif
