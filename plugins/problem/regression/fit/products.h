/* Products with a block of rows of the features X. Matrices are row-major, with `outputs` columns.
 */
#ifndef SECANT_REGRESSION_PRODUCTS_H
#define SECANT_REGRESSION_PRODUCTS_H

#include "../dataset.h"

typedef struct {
    const dataset *data;
    size_t first, rows, outputs;
} row_block;

typedef struct {
    void (*predict)(const row_block *block, const double *w, double *z);   /* z += X w */
    void (*pull_back)(const row_block *block, const double *r, double *g); /* g += Xᵀ r */
    const char *(*prepare)(void); /* optional; returns what stands in their way, or NULL */
} block_products;

extern const block_products sparse_products;

/* In a shared object of its own, so that OpenBLAS starts only for dense data, and not whenever
 * the problem plugins are loaded. */
extern SECANT_API const block_products secant_dense_products;

#endif
