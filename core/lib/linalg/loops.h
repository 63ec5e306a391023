/* The O(k³) loops on small matrices, in a version for each instruction set. All give the same bits.
 */
#ifndef SECANT_LINALG_LOOPS_H
#define SECANT_LINALG_LOOPS_H

#include <stdbool.h>
#include <stddef.h>

enum { QUAD = 4, PANEL = 8 };

static inline size_t round_up(size_t count, size_t unit) {
    return (count + unit - 1) / unit * unit;
}

/* As small_cholesky. */
typedef size_t cholesky_loop(size_t k, double *a, double threshold, size_t *order);

/* product = left·panel, where both need room for whole quads of rows. Each row is read before it
 * is written, so the product may be a part of `left`. */
typedef struct {
    size_t rows, inner;
    const double *left;
    size_t left_stride;
    bool is_upper;       /* `left` is zero below its diagonal */
    const double *panel; /* inner × PANEL */
    double *product;     /* rows × PANEL */
    size_t product_stride;
} panel_product;

typedef void multiply_loop(const panel_product *job);

/* A = HTHᵀ, where T is tridiagonal and H is the product of the reflectors I − τᵢuᵢuᵢᵀ. The matrix
 * and all vectors are padded with zeros to whole quads. */
typedef struct {
    size_t k, stride;
    double *matrix; /* A's QUAD × QUAD blocks on and above the diagonal; afterwards row i is uᵢ */
    double *tau;
    double *diagonal, *beside; /* of T; beside[i] joins i and i + 1 */
    double *work;              /* three vectors */
} reduction;

typedef void reduce_loop(const reduction *job);

/* Overwrites x with Hᵀx, or with Hx. */
typedef void reflect_loop(const reduction *job, bool transposed, double *x);

cholesky_loop cholesky_portable, cholesky_avx2;
multiply_loop multiply_portable, multiply_avx2;
reduce_loop reduce_portable, reduce_avx2;
reflect_loop reflect_portable, reflect_avx2;

typedef struct {
    cholesky_loop *cholesky;
    multiply_loop *multiply;
    reduce_loop *reduce;
    reflect_loop *reflect;
} small_loops;

/* The versions that this processor can run, from the fastest; NULL after the last. */
const small_loops *small_loops_available(size_t index);

#endif
