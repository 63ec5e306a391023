/* Hv = the mean over the rows a of a·ℓ″(z)·aᵀv, plus l2·v in the weights. */
#ifndef SECANT_REGRESSION_HESSIAN_H
#define SECANT_REGRESSION_HESSIAN_H

#include "objective.h"

/* What depends on x alone, for further products at the same point. */
typedef struct {
    bool is_known;
    double *x;
    double *by_row; /* rows × outputs: ℓ″, or for softmax the probabilities */
} regression_curvature;

void regression_hessp(const regression *fit, regression_curvature *kept, const double *x,
                      const double *v, double *hv);

#endif
