/* Reading and checking a secant_matrix. */
#ifndef SECANT_CHOLESKY_MATRIX_H
#define SECANT_CHOLESKY_MATRIX_H

#include <secant/preconditioner.h>

typedef struct {
    size_t count;
    const double *values;
    const int64_t *indices; /* NULL in a dense matrix */
} matrix_row;

static inline matrix_row matrix_row_at(const secant_matrix *matrix, size_t i) {
    if (!matrix->starts) {
        return (matrix_row){matrix->columns, matrix->values + i * matrix->columns, NULL};
    }
    const int64_t start = matrix->starts[i];
    const size_t count = (size_t)(matrix->starts[i + 1] - start);
    return count ? (matrix_row){count, matrix->values + start, matrix->indices + start}
                 : (matrix_row){0};
}

static inline size_t matrix_column(matrix_row row, size_t k) {
    return row.indices ? (size_t)row.indices[k] : k;
}

static inline size_t matrix_stored(const secant_matrix *matrix) {
    return matrix->starts ? (size_t)(matrix->starts[matrix->rows] - matrix->starts[0])
                          : matrix->rows * matrix->columns;
}

double matrix_entry(const secant_matrix *matrix, size_t i, size_t j);

/* What is wrong, in words that follow the matrix's name: "is not finite: …". */
typedef struct {
    char text[200];
} matrix_fault;

/* Each returns false if it has found a fault, and needs those before it to have passed. */
bool matrix_check_layout(const secant_matrix *matrix, matrix_fault *fault);
bool matrix_check_finite(const secant_matrix *matrix, matrix_fault *fault);
bool matrix_check_symmetry(const secant_matrix *matrix, matrix_fault *fault); /* of a square one */

#endif
