/* A symmetric matrix with the pattern of a stencil. */
#ifndef SECANT_PROBED_HESSIAN_H
#define SECANT_PROBED_HESSIAN_H

#include "stencil.h"

#include <secant/preconditioner.h>

/* `values` has n numbers for each offset, of which the i-th is the entry (i, i + offset), or 0 in
 * the row or column of a dense variable. Then it has n for each dense variable j: a vector c, which
 * adds ceⱼᵀ + eⱼcᵀ. */
typedef struct {
    size_t n;
    const stencil *pattern;
    double *values;
} hessian;

size_t hessian_value_count(const hessian *self);

/* Unless it has values already. Returns false if memory runs out. */
bool hessian_allocate(hessian *self);

void hessian_multiply(const hessian *self, const double *restrict v, double *restrict out);

/* Entry i of that product, for a pattern with no dense variable. */
double hessian_row_times(const hessian *self, size_t i, const double *v);

/* Or 0, if none is positive. */
double hessian_largest_diagonal(const hessian *self);

/* Σⱼ|Hᵢⱼ|, but never 0 unless H is. As a diagonal matrix it lies above both H and −H. */
void hessian_row_sums(const hessian *self, double *sums);

/* Makes every column a shifted copy of one, as for a differential operator with constant
 * coefficients. Where the offsets show a grid, nothing is coupled across its edges. */
void hessian_repeat(hessian *self, const column *model);

/* The matrix by rows, with every entry of its pattern. */
typedef struct {
    int64_t *starts, *indices;
    double *values;
} hessian_rows;

size_t hessian_most_entries(const hessian *self);

/* The arrays have room for n + 1 starts, and for that many entries. */
secant_matrix hessian_list_rows(const hessian *self, const hessian_rows *rows);

#endif
