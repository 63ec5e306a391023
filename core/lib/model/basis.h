/* An orthonormal basis Q of the range of Ψ, found from the Gram matrix alone.
 *
 * Work is done on V with unit columns, and on Ψ with each column divided by the sum of its terms'
 * lengths. Every entry is then at most 1, whatever the problem's scale, and has the same absolute
 * rounding error, so that a column which cancels shows as a short one. */
#ifndef SECANT_MODEL_BASIS_H
#define SECANT_MODEL_BASIS_H

#include "support/arena.h"

#include <secant/plugin.h>
#include <stdint.h>

typedef struct {
    size_t span, columns, rank; /* of [S Y], of Ψ, and of Q */
    double *inverse_lengths;    /* span: of the columns of [S Y] */
    /* Scaled Ψ in the unit columns of [S Y]. A column has few terms, usually one or two. Row t
     * holds the t-th of each column, or a zero. */
    size_t terms;
    double *weights;   /* terms × columns */
    uint16_t *sources; /* terms × columns: among the columns of [S Y] */
    double *lengths;   /* columns: Ψ = scaled Ψ · diag(lengths) */
    double *factor;    /* rank × columns: scaled Ψ[:, order] ≈ Q·factor */
    size_t *order;
    double *work;
} psi_basis;

void basis_create(psi_basis *basis, arena *memory, size_t pairs);

void basis_factor(psi_basis *basis, const secant_pairs *pairs, const secant_compact *compact,
                  size_t n);

/* Qᵀv, from Sᵀv and Yᵀv. */
void basis_project(psi_basis *basis, const double *with_s, const double *with_y,
                   double *projection);

/* The coefficients in [S Y] of Q·z. It overwrites z. */
void basis_expand(const psi_basis *basis, double *z, double *coefficients);

/* The upper triangle of QᵀΨMΨᵀQ. `compressed` has room for Ψ's columns, in whole panels, as rows
 * and within its stride. */
void basis_compress(psi_basis *basis, const double *middle, double *compressed, size_t stride);

#endif
