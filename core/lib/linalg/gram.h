/* A cache of the inner products of some vectors, which knows the entries that are current. An entry
 * goes stale when one of its vectors changes. A product of two steps, or of two gradients, also
 * does when the metric changes; that of a step and a gradient does not depend on it. */
#ifndef SECANT_LINALG_GRAM_H
#define SECANT_LINALG_GRAM_H

#include "support/arena.h"

#include <stdint.h>

/* Times are those of a clock that ticks at each change, so that a change costs O(1). */
typedef struct {
    size_t width, steps; /* the vectors, of which the first `steps` are steps */
    double *values;
    uint64_t *measured_at, *changed_at; /* by entry above the diagonal, and by vector */
    uint64_t metric_changed_at, now;
} gram_cache;

/* Nothing is current at first. Check memory->failed afterwards. */
static inline gram_cache gram_create(arena *memory, size_t width, size_t steps) {
    return (gram_cache){.width = width,
                        .steps = steps,
                        .values = arena_doubles(memory, width * width),
                        .measured_at = arena_take(memory, width * width, sizeof(uint64_t)),
                        .changed_at = arena_take(memory, width, sizeof(uint64_t)),
                        .now = 1};
}

static inline size_t gram_place(const gram_cache *gram, size_t a, size_t b) {
    const size_t least = a < b ? a : b;
    return least * gram->width + (a + b - least);
}

/* The last value that the entry had, current or not. */
static inline double gram_last(const gram_cache *gram, size_t a, size_t b) {
    return gram->values[gram_place(gram, a, b)];
}

/* The same for a step's products with the gradients, by their vectors. */
static inline const double *gram_of_step(const gram_cache *gram, size_t step) {
    return gram->values + step * gram->width;
}

/* Without branches, since the vectors' order changes with every pair. */
static inline bool gram_is_current(const gram_cache *gram, size_t a, size_t b) {
    const uint64_t at = gram->measured_at[gram_place(gram, a, b)];
    return (at > gram->changed_at[a]) & (at > gram->changed_at[b]) &
           ((at > gram->metric_changed_at) | ((a < gram->steps) != (b < gram->steps)));
}

static inline void gram_set(gram_cache *gram, size_t a, size_t b, double product) {
    const size_t place = gram_place(gram, a, b);
    gram->values[place] = product;
    gram->measured_at[place] = gram->now;
}

/* Gives the entry a value that is only an estimate. */
static inline void gram_set_stale(gram_cache *gram, size_t a, size_t b, double estimate) {
    const size_t place = gram_place(gram, a, b);
    gram->values[place] = estimate;
    gram->measured_at[place] = 0;
}

static inline void gram_forget_vector(gram_cache *gram, size_t vector) {
    gram->changed_at[vector] = gram->now++;
}

static inline void gram_forget_metric(gram_cache *gram) { gram->metric_changed_at = gram->now++; }

#endif
