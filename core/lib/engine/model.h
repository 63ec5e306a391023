/* The quadratic model in the eigenvectors of B, and the way back from them to V = [S Y g]. */
#ifndef SECANT_ENGINE_MODEL_H
#define SECANT_ENGINE_MODEL_H

#include "engine/basis.h"

typedef struct {
    size_t n; /* the variables that are free */
    secant_compact compact;
    psi_basis basis;
    double *eigenvectors; /* rank × rank: rows, in the basis */
    double *lambda, *g, *work;
    secant_model view;             /* for the subproblem */
    double lambda_min, lambda_max; /* of the whole of B */
} spectral_model;

void model_create(spectral_model *model, arena *memory, size_t n, size_t pairs);

/* Clears the compact form, for an update to fill in. */
secant_compact *model_blank_compact(spectral_model *model, const secant_pairs *pairs);

/* Decomposes that compact form. If it has overflowed, the model falls back on ζᶜI. */
void model_decompose(spectral_model *model, const secant_pairs *pairs, double zeta, double zeta_c);

/* Sets lambda_min and lambda_max, once the eigenvalues are final. */
void model_find_extremes(spectral_model *model);

/* The coordinates along the first `rank` eigenvectors of a vector v, from Sᵀv and Yᵀv. */
void model_locate(spectral_model *model, const double *with_s, const double *with_y, double *z);

/* The coefficients in V of the vector whose coordinates are z. */
void model_expand(spectral_model *model, const double *z, double *coefficients);

/* ‖B⁻¹g‖, without the directions in which B is 0. */
double model_newton_norm(const spectral_model *model);

#endif
