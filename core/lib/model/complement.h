/* The part g⊥ of the gradient outside the range of [S Y]: the residual of the least-squares problem
 *
 *     minimise ‖g − [S Y]c‖,
 *
 * by a pivoted Cholesky factorization of the normal equations. As in the spectrum's basis, a
 * column is dropped if rounding could explain its pivot. */
#ifndef SECANT_MODEL_COMPLEMENT_H
#define SECANT_MODEL_COMPLEMENT_H

#include "support/arena.h"

#include <secant/plugin.h>

typedef struct {
    double *factor, *inverse_lengths, *z;
    size_t *order;
} complement;

/* Check memory->failed afterwards. */
complement complement_create(arena *memory, size_t pairs);

typedef struct {
    size_t n;     /* variables */
    double error; /* of the products, if it is above that of double precision */
} complement_limits;

/* Adds weight·g⊥ to the coefficients of a vector in V, and returns ‖g⊥‖². */
double complement_add(const complement *self, const secant_pairs *pairs, complement_limits limits,
                      double weight, double *coefficients);

#endif
