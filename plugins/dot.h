/* The inner product, summed in order. A plugin links to nothing of the library's. */
#ifndef SECANT_PLUGINS_DOT_H
#define SECANT_PLUGINS_DOT_H

#include <stddef.h>

static inline double dot(size_t count, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

#endif
