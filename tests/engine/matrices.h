/* Sparse symmetric matrices for the tests of preconditioners. */
#ifndef SECANT_TESTS_MATRICES_H
#define SECANT_TESTS_MATRICES_H

#include <secant/preconditioner.h>

typedef struct {
    secant_matrix view;
    int64_t *starts, *indices;
    double *values;
} sparse;

sparse sparse_with_room(size_t n, size_t entries);
void sparse_free(sparse *m);

/* The Laplacian of a grid, with 0 beyond its edge if `is_held`, and otherwise singular. Each row
 * ends with its diagonal. */
sparse grid_laplacian(size_t nx, size_t ny, size_t nz, bool is_held);

void sparse_multiply(const sparse *m, const double *v, double *out);

#endif
