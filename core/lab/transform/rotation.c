/* Q is a product of rounds. Each permutes the variables, and then mixes two blocks, the first and
 * the last 2ᵏ variables, where 2ᵏ is the largest power of two up to n. To mix a block, it turns
 * each pair of neighbours by a random angle, and takes the Walsh–Hadamard transform. The blocks
 * cover all variables, but may share only one, so a single round is not enough. */
#include "transform/rotation.h"

#include "transform/draws.h"

#include <glib.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

enum { ROUNDS = 3, BLOCKS = 2 };

struct rotation {
    size_t n, block;
    size_t *orders; /* ROUNDS × n */
    double *turns;  /* ROUNDS × BLOCKS × block: a cosine and a sine for each pair */
    double *work;
};

rotation *rotation_create(size_t n, const gsl_rng *random) {
    const size_t block = (size_t)1 << (g_bit_storage(n) - 1);
    const size_t turns = block * ROUNDS * BLOCKS;
    rotation *self = g_new(rotation, 1);
    *self = (rotation){n, block, g_try_new(size_t, n * ROUNDS), g_try_new(double, turns),
                       g_try_new(double, n)};
    if (!self->orders || !self->turns || !self->work) {
        rotation_destroy(self);
        return NULL;
    }
    for (size_t round = 0; round < ROUNDS; round++) {
        draws_permutation(random, n, self->orders + round * n);
    }
    for (size_t i = 0; i < turns; i += 2) {
        gsl_ran_dir_2d(random, &self->turns[i], &self->turns[i + 1]);
    }
    return self;
}

void rotation_destroy(rotation *self) {
    if (self) {
        g_free(self->orders);
        g_free(self->turns);
        g_free(self->work);
        g_free(self);
    }
}

/* Scaled to be orthogonal, which makes it its own inverse. */
static void hadamard(size_t count, double *v) {
    for (size_t half = 1; half < count; half *= 2) {
        for (double *low = v; low < v + count; low += 2 * half) {
            for (size_t i = 0; i < half; i++) {
                const double sum = low[i] + low[half + i];
                low[half + i] = low[i] - low[half + i];
                low[i] = sum;
            }
        }
    }
    const double scale = 1 / sqrt((double)count);
    for (size_t i = 0; i < count; i++) {
        v[i] *= scale;
    }
}

/* `sense` is 1, or −1 to turn back. */
static void turn_pairs(size_t count, const double *turns, double sense, double *v) {
    for (size_t i = 0; i + 1 < count; i += 2) {
        const double cosine = turns[i];
        const double sine = sense * turns[i + 1];
        const double first = cosine * v[i] - sine * v[i + 1];
        v[i + 1] = sine * v[i] + cosine * v[i + 1];
        v[i] = first;
    }
}

static double *block_of(const rotation *self, size_t block, double *v) {
    return block == 0 ? v : v + self->n - self->block;
}

static const double *turns_of(const rotation *self, size_t round, size_t block) {
    return self->turns + (round * BLOCKS + block) * self->block;
}

void rotation_apply(const rotation *self, double *v) {
    for (size_t round = 0; round < ROUNDS; round++) {
        const size_t *order = self->orders + round * self->n;
        memcpy(self->work, v, self->n * sizeof *v);
        for (size_t i = 0; i < self->n; i++) {
            v[i] = self->work[order[i]];
        }
        for (size_t block = 0; block < BLOCKS; block++) {
            turn_pairs(self->block, turns_of(self, round, block), 1, block_of(self, block, v));
            hadamard(self->block, block_of(self, block, v));
        }
    }
}

void rotation_undo(const rotation *self, double *v) {
    for (size_t round = ROUNDS; round-- > 0;) {
        for (size_t block = BLOCKS; block-- > 0;) {
            hadamard(self->block, block_of(self, block, v));
            turn_pairs(self->block, turns_of(self, round, block), -1, block_of(self, block, v));
        }
        const size_t *order = self->orders + round * self->n;
        memcpy(self->work, v, self->n * sizeof *v);
        for (size_t i = 0; i < self->n; i++) {
            v[order[i]] = self->work[i];
        }
    }
}
