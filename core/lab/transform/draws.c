#include "transform/draws.h"

#include <gsl/gsl_randist.h>

/* Draw k is a hash of the key and k. */
static uint64_t next_word(draws *self) { return digest_word(self->key, self->count++); }

static unsigned long next_integer(void *self) { return next_word(self) >> 32; }

static double next_real(void *self) { return (double)(next_word(self) >> 11) * 0x1p-53; }

const gsl_rng *draws_start(draws *self, uint64_t seed, transform_key part) {
    static const gsl_rng_type hashed = {
        .name = "hashed", .max = UINT32_MAX, .get = next_integer, .get_double = next_real};
    *self = (draws){{&hashed, self}, digest_text(seed, transform_keys[part]), 0};
    return &self->random;
}

void draws_permutation(const gsl_rng *random, size_t n, size_t *order) {
    for (size_t i = 0; i < n; i++) {
        order[i] = i;
    }
    gsl_ran_shuffle(random, order, n, sizeof *order);
}
