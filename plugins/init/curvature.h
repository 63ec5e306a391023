/* The estimates of curvature that initializations are made of. */
#ifndef SECANT_INIT_CURVATURE_H
#define SECANT_INIT_CURVATURE_H

#include <secant/plugin.h>

/* yᵀy / sᵀy */
static inline double curvature(const secant_pairs *pairs, size_t i) {
    return secant_yy(pairs, i, i) / secant_sy(pairs, i, i);
}

static inline double largest_curvature(const secant_pairs *pairs) {
    double largest = curvature(pairs, 0);
    for (size_t i = 1; i < pairs->count; i++) {
        largest = curvature(pairs, i) > largest ? curvature(pairs, i) : largest;
    }
    return largest;
}

/* Of the matrix whose entries secant_ss, secant_sy or secant_yy gives. */
static inline double matrix_trace(const secant_pairs *pairs,
                                  double (*entry)(const secant_pairs *, size_t, size_t)) {
    double sum = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        sum += entry(pairs, i, i);
    }
    return sum;
}

#endif
