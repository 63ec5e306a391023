/* A product with the Hessian by a one-sided difference, Hv ≈ (g(x + hv) − g(x))/h, which takes one
 * gradient. A variable that a bound keeps from going ahead goes back instead, and that takes one
 * more: Hv ≈ (g(x + hv⁺) − g(x − hv⁻))/h, with v = v⁺ + v⁻. */
#ifndef SECANT_SPACE_DIFFERENCE_H
#define SECANT_SPACE_DIFFERENCE_H

#include "space/space.h"

typedef struct {
    const double *x, *v;
    const double *g; /* at x, or NULL */
    double *hv;
} hessian_product;

/* Evaluates the gradient at the candidate. Returns false if the run has ended. */
typedef bool (*gradient_call)(void *user);

/* `epsilon` is the relative error of g. Returns false only for want of memory. */
bool space_difference_product(space *self, hessian_product of, double epsilon, gradient_call call,
                              void *user);

#endif
