/* The symmetric eigenproblem A = UΛUᵀ. U is only ever applied to a few vectors, so it stays a
 * product of reflectors and rotations, and each vector costs O(k²). */
#ifndef SECANT_LINALG_EIGEN_H
#define SECANT_LINALG_EIGEN_H

#include "linalg/loops.h"
#include "linalg/tridiagonal.h"

typedef struct {
    const small_loops *loops;
    reduction reduced;
    rotations turned;
} eigensystem;

void eigen_create(eigensystem *self, arena *memory, size_t largest_order);

/* Where the caller puts A's upper triangle. It has room for whole panels of rows and columns. */
static inline double *eigen_matrix(const eigensystem *self) { return self->reduced.matrix; }

/* Finds the eigenvalues, in no order. The rows of A are `stride` apart, which is at least k and a
 * multiple of QUAD. Returns false if A is not finite, and the order is then 0. */
bool eigen_solve(eigensystem *self, size_t k, size_t stride, double *values);

/* z = Uᵀx */
void eigen_locate(const eigensystem *self, const double *x, double *z);

/* x = Uz. They may be one array. */
void eigen_expand(const eigensystem *self, const double *z, double *x);

#endif
