/* The least of gᵀp + ½pᵀHp over l ≤ x + p ≤ u, by Nesterov's accelerated projected gradient
 * method with adaptive restarts. It takes products with H alone, and lets any number of variables
 * reach or leave their bounds at once. */
#ifndef SECANT_PROBED_BOX_H
#define SECANT_PROBED_BOX_H

#include "hessian.h"

enum { BOX_WORK_VECTORS = 5 };

typedef struct {
    const hessian *matrix;
    const double *x, *g, *lower, *upper; /* either of the bounds may be NULL */
    double tolerance;                    /* for the projected gradient, relative to the first */
    double most_flops;
} box_problem;

typedef enum {
    BOX_SOLVED,
    BOX_CUT,   /* the flops ran out */
    BOX_FAILED /* the model is not lower at x + p, or not convex along p, or memory ran out */
} box_outcome;

/* Writes x + p, which is within the bounds. */
box_outcome box_minimize(const box_problem *problem, double *point);

#endif
