/* One thread, so that results do not depend on the machine's count of cores. */
#include <cblas.h>

#include "../../../blas_room.h"
#include "../../../blas_threads.h"
#include "products.h"

/* out += X in, or Xᵀ in. */
static void multiply(const row_block *block, bool transposed, const double *in, double *out) {
    const int rows = (int)block->rows;
    const int features = (int)block->data->features;
    const int outputs = (int)block->outputs;
    const double *x = block->data->values + block->first * block->data->features;
    const enum CBLAS_TRANSPOSE form = transposed ? CblasTrans : CblasNoTrans;
    const int threads = blas_threads_hold();
    if (outputs == 1) {
        cblas_dgemv(CblasRowMajor, form, rows, features, 1, x, features, in, 1, 1, out, 1);
    } else {
        cblas_dgemm(CblasRowMajor, form, CblasNoTrans, transposed ? features : rows, outputs,
                    transposed ? rows : features, 1, x, features, in, outputs, 1, out, outputs);
    }
    blas_threads_release(threads);
}

static void predict(const row_block *block, const double *w, double *z) {
    multiply(block, false, w, z);
}

static void pull_back(const row_block *block, const double *r, double *g) {
    multiply(block, true, r, g);
}

static const char *prepare(void) { return blas_take_room() ? NULL : BLAS_HAS_NO_ROOM; }

const block_products secant_dense_products = {predict, pull_back, prepare};
