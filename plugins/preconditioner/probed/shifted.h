/* M = H + τ·diag(Σⱼ|Hᵢⱼ|), for the least τ of a short ladder that gives it a Cholesky factor. */
#ifndef SECANT_PROBED_SHIFTED_H
#define SECANT_PROBED_SHIFTED_H

#include "../cholesky/cholesky.h"
#include "hessian.h"

#define LARGEST_SHIFT 1e-3

typedef struct {
    hessian_rows rows;
    double *shift;
    cholesky *factor;
} shifted;

/* What planning takes at most, of which the rows and the shift stay. */
double shifted_bytes_to_plan(const hessian *matrix);

/* Orders the variables, from the pattern alone. Returns false if memory runs out. */
bool shifted_plan(shifted *self, const hessian *matrix);

/* Once it is planned: all that it will hold, and the work of one factorization. */
double shifted_bytes(const shifted *self, const hessian *matrix);
double shifted_flops(const shifted *self);

/* Over the variables that are not `fixed`, which may be NULL. Returns false if no τ serves. */
bool shifted_factor(shifted *self, const hessian *matrix, const bool *fixed);

void shifted_free(shifted *self);

#endif
