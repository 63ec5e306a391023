/* One thread, so that results do not depend on the machine's count of cores. */
#include "../../../blas_room.h"
#include "../../../blas_threads.h"
#include "products.h"

/* By their Fortran names: in a program that links GSL, its unoptimised CBLAS would take the calls.
 */
void dgemv_(const char *form, const int *m, const int *n, const double *alpha, const double *a,
            const int *lda, const double *x, const int *incx, const double *beta, double *y,
            const int *incy);
void dgemm_(const char *form_a, const char *form_b, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc);

/* out += X in, or Xᵀ in. Fortran sees each row-major matrix as its transpose. */
static void multiply(const row_block *block, bool transposed, const double *in, double *out) {
    const int rows = (int)block->rows;
    const int features = (int)block->data->features;
    const int outputs = (int)block->outputs;
    const double *x = block->data->values + block->first * block->data->features;
    const double one = 1;
    const int threads = blas_threads_hold();
    if (outputs == 1) {
        dgemv_(transposed ? "N" : "T", &features, &rows, &one, x, &features, in, &outputs, &one,
               out, &outputs);
    } else {
        dgemm_("N", transposed ? "T" : "N", &outputs, transposed ? &features : &rows,
               transposed ? &rows : &features, &one, in, &outputs, x, &features, &one, out,
               &outputs);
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
