/* Preconditioners: a symmetric positive definite M that stands for the Hessian, up to a factor. The
 * initial matrix is then ζM, and steps are measured by sᵀMs. This header has what a caller or a
 * problem gives; a plugin of kind `preconditioner` turns that, or what it finds, into M. */
#ifndef SECANT_PRECONDITIONER_H
#define SECANT_PRECONDITIONER_H

#include <secant/types.h>

/* What can be done with M. A factor is any R with RᵀR = M, and needs all four of its operations. */
typedef enum secant_operation {
    SECANT_SOLVE = 1,                      /* M⁻¹v */
    SECANT_MULTIPLY = 2,                   /* Mv */
    SECANT_FACTOR_SOLVE = 4,               /* R⁻¹v */
    SECANT_FACTOR_SOLVE_TRANSPOSED = 8,    /* R⁻ᵀv */
    SECANT_FACTOR_MULTIPLY = 16,           /* Rv */
    SECANT_FACTOR_MULTIPLY_TRANSPOSED = 32 /* Rᵀv */
} secant_operation;

enum { SECANT_FACTOR = 4 | 8 | 16 | 32 };

/* Dense and row-major if `starts` is NULL. Otherwise row i has the entries [starts[i],
 * starts[i + 1]) of `values` and `indices`, whose columns count from 0 and may be in any order;
 * those that repeat are added. A symmetric matrix has both its triangles. */
typedef struct secant_matrix {
    size_t rows, columns;
    const double *values;
    const int64_t *starts, *indices;
} secant_matrix;

/* Set `size`, and one of the three functions. They get the iterate as x, or an earlier one, and
 * must leave what later calls of the objective return as it is. A matrix that they return must last
 * until their next call; NULL ends the run as an error. On several ranks all vectors are slices:
 * `apply` may wait for other ranks, and `matrix` gives this rank's block of the diagonal. */
typedef struct secant_preconditioner { /* NOLINT(clang-analyzer-optin.performance.Padding) */
    size_t size;
    /* Writes the operation's result to `out`, which is not v. */
    void (*apply)(size_t n, const double *x, secant_operation operation, const double *v,
                  double *out, void *user);
    int operations; /* those that `apply` can do, joined with |; 0 is SECANT_SOLVE */
    const secant_matrix *(*matrix)(size_t n, const double *x, void *user); /* M itself */
    /* For f = ½‖r‖², or a multiple of it: the Jacobian J of r, so that M is JᵀJ. */
    const secant_matrix *(*jacobian)(size_t n, const double *x, void *user);
    bool is_fixed; /* M does not depend on x */
    void *user;
} secant_preconditioner;

#endif
