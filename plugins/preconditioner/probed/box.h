/* The least of gᵀp + ½pᵀHp over l ≤ x + p ≤ u, by the accelerated projected gradient method. It
 * takes products with H alone, and lets any number of variables leave their bounds. */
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

/* Writes x + p, which is within the bounds. Returns false if the model is not lower there, if it
 * is not convex along p, or if memory runs out. */
bool box_minimize(const box_problem *problem, double *point);

#endif
