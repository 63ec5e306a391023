/* The self-scaled Broyden update of Al-Baali, as Urbán, Stefanou and Pons use it for networks:
 *
 *     B⁺ = τ·(B − BssᵀB/sᵀBs + θ·sᵀBs·wwᵀ) + yyᵀ/sᵀy,   w = y/sᵀy − Bs/sᵀBs.
 *
 * BFGS has θ = 0 and τ = 1. */
#ifndef SECANT_BROYDEN_UPDATE_H
#define SECANT_BROYDEN_UPDATE_H

#include "triangle.h"

#include <stdbool.h>

typedef struct {
    bool chooses_theta, chooses_tau; /* if not, it is BFGS's */
    size_t dimension;                /* the variables that were free to move */
} broyden_rule;

/* It overwrites s and y, and leaves B as it is unless the pair has a positive, finite curvature. */
void broyden_update(const triangle *r, broyden_rule rule, double *s, double *y);

#endif
