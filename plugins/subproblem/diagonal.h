/* What the subproblem solvers share: arithmetic on the diagonal model. */
#ifndef SECANT_SUBPROBLEM_DIAGONAL_H
#define SECANT_SUBPROBLEM_DIAGONAL_H

#include <math.h>
#include <secant/plugin.h>

enum { MAX_DIMENSION = 2 * SECANT_MAX_MEMORY + 1 };

static inline double largest_magnitude(size_t k, const double *v) {
    double largest = 0;
    for (size_t i = 0; i < k; i++) {
        largest = fabs(v[i]) > largest ? fabs(v[i]) : largest;
    }
    return largest;
}

#endif
