/* Noise and rounding in f and g. */
#ifndef SECANT_TRANSFORM_NOISE_H
#define SECANT_TRANSFORM_NOISE_H

#include "transform/transform.h"

/* Whether a transform has any. */
bool noise_is_in(const problem_transform *transform);

/* Disturbs f and the n entries of g, by draws that depend on `seed` alone. */
void noise_add(const problem_transform *transform, uint64_t seed, double *f, size_t n, double *g);

#endif
