/* The inside of the history. */
#ifndef SECANT_HISTORY_INTERNALS
#error "this header is private to core/lib/history; use history.h"
#endif
#ifndef SECANT_HISTORY_PRIVATE_H
#define SECANT_HISTORY_PRIVATE_H

#include "history/history.h"

#include <assert.h>

enum { MATRICES = SECANT_YY + 1, END_VALUES = 4, ALL_PAIRS = SECANT_MAX_MEMORY + 1 };

/* The part of SᵀS, SᵀY or YᵀY that is read: the diagonal's first entries, and those off it in which
 * the newer pair's age is below `width`, and the older one's below `depth`. */
typedef struct {
    size_t diagonal, width, depth;
} extent;

/* The products, laid out for plugins. */
typedef struct {
    history *owner;
    bool weighted;
    secant_pairs on_demand, arrays;
    double *numbers;
    unsigned laid_out;  /* a bit for each secant_block that is up to date in `numbers` */
    size_t blank_count; /* the count of pairs for which the rest is NaN, or SIZE_MAX */
} pairs_view;

struct history {
    space *space;
    gram_cache gram;
    const size_t *columns; /* the cache's vector for each of V's */
    size_t count, slots;
    size_t *order; /* the slots by age; the spare one follows the oldest pair's */
    double *weights, *ends[END_VALUES]; /* by age */
    double *scratch;

    coverage covers, least;
    size_t contrary_steps; /* in a row, for which the other coverage would have been better */
    extent read[MATRICES], expected[MATRICES]; /* in this iteration, and in the last */
    bool needs_all_digits;
    bool clears_binding, pairs_are_free;
    size_t whole_pairs; /* at most the memory */
    double clear_share;

    pairs_view views[2]; /* without the weights, and with them */
    subspace free;
};

static inline bool is_current(const history *self, size_t column, size_t other) {
    return gram_is_current(&self->gram, self->columns[column], self->columns[other]);
}

static inline double product_of(const history *self, size_t column, size_t other) {
    assert(is_current(self, column, other));
    return gram_last(&self->gram, self->columns[column], self->columns[other]);
}

/* Has space_measure_wanted measure it, unless it is current. */
static inline void want_product(history *self, size_t column, size_t other) {
    if (!is_current(self, column, other)) {
        space_want_product(self->space, column, other);
    }
}

static inline void forget_views(history *self) {
    self->views[0].laid_out = self->views[1].laid_out = 0;
}

/* history.c. The first turns to keeping all products, and measures them. The second ends the wait
 * for the way back. */
void history_cover_all(history *self);
void history_hasten_two_loop(history *self);

/* products.c */

void view_create(pairs_view *view, history *owner, arena *memory, bool weighted);

/* With every array in its place. The second has also brought them up to date, which needs all
 * products to be current. */
secant_pairs *view_arrays(pairs_view *view);
const secant_pairs *view_all(pairs_view *view);

/* As the functions of secant_pairs that fetch. */
double view_entry(void *view, secant_block block, size_t i, size_t j);
const double *view_block(void *view, secant_block block);

#endif
