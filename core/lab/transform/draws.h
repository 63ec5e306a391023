/* Random numbers for GSL's distributions, from a key of 64 bits. GSL's own generators take 32, and
 * are too slow to seed at each evaluation. */
#ifndef SECANT_TRANSFORM_DRAWS_H
#define SECANT_TRANSFORM_DRAWS_H

#include "transform/transform.h"

#include <gsl/gsl_rng.h>

typedef struct {
    gsl_rng random;
    uint64_t key, count;
} draws;

/* Starts the stream of one part of a transform. It lasts as long as `self`. */
const gsl_rng *draws_start(draws *self, uint64_t seed, transform_key part);

/* Writes 0 to n − 1 in a random order. */
void draws_permutation(const gsl_rng *random, size_t n, size_t *order);

#endif
