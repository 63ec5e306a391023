/* A random orthogonal matrix Q of any order n, in O(n) memory, whose products take O(n log n). */
#ifndef SECANT_TRANSFORM_ROTATION_H
#define SECANT_TRANSFORM_ROTATION_H

#include <gsl/gsl_rng.h>

typedef struct rotation rotation;

/* Returns NULL if memory runs out. */
rotation *rotation_create(size_t n, const gsl_rng *random);
void rotation_destroy(rotation *self);

/* Replace v by Qv, and by Qᵀv. */
void rotation_apply(const rotation *self, double *v);
void rotation_undo(const rotation *self, double *v);

#endif
