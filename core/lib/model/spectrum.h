/* The eigenproblem of B = ζI + ΨMΨᵀ on the range of Ψ, with ζᶜ on its complement. With Ψ = QR, the
 * eigenvalues there are ζ plus those of RMRᵀ, as in Erway and Rezapour's OBS*. It gives the
 * quadratic model in those eigenvectors, and the way back from them to V = [S Y g]. */
#ifndef SECANT_MODEL_SPECTRUM_H
#define SECANT_MODEL_SPECTRUM_H

#include "linalg/eigen.h"
#include "model/basis.h"

typedef struct {
    size_t n; /* the variables that are free */
    secant_compact compact;
    psi_basis basis;
    eigensystem eigen; /* in the basis */
    double *lambda, *g, *work;
    secant_model view;             /* for the subproblem */
    double lambda_min, lambda_max; /* of the whole of B */
} spectrum;

void spectrum_create(spectrum *self, arena *memory, size_t n, size_t pairs);

/* Clears the compact form, for an update to fill in. */
secant_compact *spectrum_blank_compact(spectrum *self, const secant_pairs *pairs);

/* Decomposes that compact form. If it has overflowed, the model falls back on ζᶜI. */
void spectrum_decompose(spectrum *self, const secant_pairs *pairs, double zeta, double zeta_c);

/* Sets lambda_min and lambda_max, once the eigenvalues are final. */
void spectrum_find_extremes(spectrum *self);

/* The coordinates along the first `rank` eigenvectors of a vector v, from Sᵀv and Yᵀv. */
void spectrum_locate(spectrum *self, const double *with_s, const double *with_y, double *z);

/* The coefficients in V of the vector whose coordinates are z. */
void spectrum_expand(spectrum *self, const double *z, double *coefficients);

/* The coefficients in [S Y] of one of the first `rank` eigenvectors. */
void spectrum_eigenvector(spectrum *self, size_t index, double *coefficients);

/* ‖B⁻¹g‖, without the directions in which B is 0. */
double spectrum_newton_norm(const spectrum *self);

#endif
