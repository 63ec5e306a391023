/* The O(k³) loops behind small.h, in a version for each instruction set. All give the same bits. */
#ifndef SECANT_LINALG_LOOPS_H
#define SECANT_LINALG_LOOPS_H

#include <stddef.h>

typedef size_t cholesky_loop(size_t k, double *a, double threshold, size_t *order);

cholesky_loop cholesky_portable, cholesky_avx2;

typedef struct {
    cholesky_loop *cholesky;
} small_loops;

/* The versions that this processor can run, from the fastest; NULL after the last. */
const small_loops *small_loops_available(size_t index);

#endif
