/* Projects a point c onto the cone {d : mᵢᵀd ≥ 0}, as the caller finds constraints that d violates.
 * This is Lawson and Hanson's method for the least ‖c + Σ λᵢmᵢ‖ with λ ≥ 0. */
#ifndef SECANT_REGRESSION_CONE_H
#define SECANT_REGRESSION_CONE_H

#include <secant/types.h>

typedef struct {
    size_t n, active;
    double *d;     /* the projection so far; the caller starts it as c */
    double *q, *r; /* n × n each: active normal j is Σ r[j][i]·q[i] over i ≤ j */
    double *qc;    /* c's coordinates in q */
    double *lambda, *trial;
    double work; /* multiplications so far */
} cone;

/* False if memory runs out. */
bool cone_create(cone *self, size_t n);
void cone_destroy(cone *self);

/* Takes in a violated constraint, whose normal has length 1. False, with nothing changed, if it
 * depends on the active ones, so that only rounding violates it. */
bool cone_add(cone *self, const double *normal);

double cone_dot(size_t n, const double *a, const double *b);

#endif
