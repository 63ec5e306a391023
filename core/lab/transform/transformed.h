/* A transformed problem: a problem that calls another, whatever plugin that is. */
#ifndef SECANT_TRANSFORM_TRANSFORMED_H
#define SECANT_TRANSFORM_TRANSFORMED_H

#include "transform/transform.h"

#include <secant/registry.h>

/* The problem that a method is to solve, which is `original` itself if the transform is none.
 * `original` must outlive it. Returns NULL on failure. */
secant_context *transformed_open(secant_registry *registry, secant_context *original,
                                 const problem_transform *transform, uint64_t seed,
                                 secant_error *error);

/* About how many vectors of length n it takes, bounds apart. */
size_t transformed_vectors(const problem_transform *transform);

/* These take whatever transformed_open has returned; the first, NULL too. */
void transformed_close(secant_context *problem);

/* Change a point in place, from the original's variables to the method's, and back. */
void transformed_enter(secant_context *problem, double *point);
void transformed_leave(secant_context *problem, double *point);

#endif
