/* The products as plugins read them: measured on demand, and laid out as arrays on request. */
#include "history/private.h"

#include <math.h>

/* A plugin that reads the products of more pairs than this with each other is taken to factorize
 * them. */
enum { NEWEST_PAIRS = 2 };

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }
static size_t larger(size_t a, size_t b) { return a > b ? a : b; }

/* The columns of V whose product is a block's entry (i, j). */
static size_t row_of(const history *self, secant_block block, size_t i) {
    const bool of_y = block == SECANT_YY || block == SECANT_YG;
    return block == SECANT_GG ? 2 * self->count : of_y ? self->count + i : i;
}

static size_t column_of(const history *self, secant_block block, size_t j) {
    return block == SECANT_SS ? j : block <= SECANT_YY ? self->count + j : 2 * self->count;
}

/* The two-loop recursion's triangle of SᵀY is always current, so only the other one is looked at.
 */
static void measure_extent(history *self, secant_block block, extent part) {
    const size_t row = row_of(self, block, 0);
    const size_t column = column_of(self, block, 0);
    for (size_t i = 0; i < smaller(part.width, self->count); i++) {
        for (size_t j = i + 1; j < smaller(part.depth, self->count); j++) {
            want_product(self, row + i, column + j);
        }
    }
    for (size_t i = 0; i < smaller(part.diagonal, self->count); i++) {
        want_product(self, row + i, column + i);
    }
    space_measure_wanted(self->space);
}

static void measure_with_g(history *self, secant_block block) {
    const size_t g = 2 * self->count;
    for (size_t c = row_of(self, block, 0); c <= g; c++) {
        want_product(self, g, c);
    }
    space_measure_wanted(self->space);
}

/* As far as was read in the last iteration. Beyond that it doubles, so that a plugin which goes on
 * takes few passes, and one which stops there wastes little. */
static size_t reach_for(size_t age, size_t expected) {
    return age < expected ? expected : larger(2 * age, 1);
}

static void measure_around(history *self, secant_block block, size_t newer, size_t older) {
    if (block > SECANT_YY) {
        measure_with_g(self, block);
        return;
    }
    const extent *expected = &self->expected[block];
    measure_extent(self, block,
                   newer == older ? (extent){.diagonal = reach_for(older, expected->diagonal)}
                                  : (extent){.width = reach_for(newer, expected->width),
                                             .depth = reach_for(older, expected->depth)});
}

/* A plugin that reads the oldest pair will read the next one too, while the memory fills. */
static void note_read(history *self, secant_block block, size_t newer, size_t older) {
    extent *read = &self->read[block];
    const size_t reach = older + 1 < self->count ? older + 1 : ALL_PAIRS;
    if (newer == older) {
        read->diagonal = larger(read->diagonal, reach);
        return;
    }
    read->width = larger(read->width, newer + 1);
    read->depth = larger(read->depth, reach);
    self->needs_all_digits |= newer >= NEWEST_PAIRS;
}

static double weight_of(const pairs_view *view, size_t age) {
    return view->weighted ? view->owner->weights[age] : 1;
}

static double weight_of_entry(const pairs_view *view, secant_block block, size_t i, size_t j) {
    return block == SECANT_SY   ? weight_of(view, j)
           : block == SECANT_YY ? weight_of(view, i) * weight_of(view, j)
           : block == SECANT_YG ? weight_of(view, i)
                                : 1;
}

/* Apart, so that reading a current entry calls nothing. */
__attribute__((noinline)) static double measure_entry(pairs_view *view, secant_block block,
                                                      size_t i, size_t j) {
    history *self = view->owner;
    measure_around(self, block, smaller(i, j), larger(i, j));
    return product_of(self, row_of(self, block, i), column_of(self, block, j)) *
           weight_of_entry(view, block, i, j);
}

/* Inlined for each block, since a plugin may read thousands of entries in an iteration. */
__attribute__((always_inline)) static inline double read_entry(pairs_view *view, secant_block block,
                                                               size_t i, size_t j) {
    history *self = view->owner;
    if (block != SECANT_GG && larger(i, j) >= self->count) {
        return NAN;
    }
    const size_t row = row_of(self, block, i);
    const size_t column = column_of(self, block, j);
    if (block != SECANT_SG && (block != SECANT_SY || i < j)) {
        if (block <= SECANT_YY) {
            note_read(self, block, smaller(i, j), larger(i, j));
        }
        if (!is_current(self, row, column)) {
            return measure_entry(view, block, i, j);
        }
    }
    return product_of(self, row, column) * weight_of_entry(view, block, i, j);
}

double view_entry(void *view, secant_block block, size_t i, size_t j) {
    return block == SECANT_SY   ? read_entry(view, SECANT_SY, i, j)
           : block == SECANT_YY ? read_entry(view, SECANT_YY, i, j)
           : block == SECANT_SS ? read_entry(view, SECANT_SS, i, j)
           : block <= SECANT_GG ? read_entry(view, block, i, j)
                                : NAN;
}

static double *array_of(const pairs_view *view, secant_block block) {
    const size_t k = view->owner->count;
    const size_t place = block == SECANT_SY_LOWER ? SECANT_SY : block;
    return view->numbers + (place <= SECANT_YY ? place * k * k : (3 * k + place - SECANT_SG) * k);
}

static void lay_out_sy(const pairs_view *view, bool whole) {
    const history *self = view->owner;
    const size_t k = self->count;
    const size_t *y = self->columns + k;
    double weights[ALL_PAIRS];
    for (size_t j = 0; j < k; j++) {
        weights[j] = weight_of(view, j);
    }
    double *restrict to = array_of(view, SECANT_SY);
    for (size_t i = 0; i < k; i++, to += k) {
        const double *of_s = gram_of_step(&self->gram, self->columns[i]);
        const size_t end = whole ? k : i + 1;
        for (size_t j = 0; j < end; j++) {
            to[j] = of_s[y[j]] * weights[j];
        }
    }
}

static inline void lay_out_symmetric(const pairs_view *view, secant_block block) {
    const history *self = view->owner;
    const size_t k = self->count;
    const size_t first = row_of(self, block, 0);
    double *to = array_of(view, block);
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j <= i; j++) {
            to[i * k + j] = to[j * k + i] =
                product_of(self, first + i, first + j) * weight_of_entry(view, block, i, j);
        }
    }
}

static inline void lay_out_with_g(const pairs_view *view, secant_block block) {
    const history *self = view->owner;
    double *to = array_of(view, block);
    for (size_t i = 0; i < (block == SECANT_GG ? 1 : self->count); i++) {
        to[i] = product_of(self, row_of(self, block, i), 2 * self->count) *
                weight_of_entry(view, block, i, 0);
    }
}

static bool is_for_two_loop(secant_block block) {
    return block == SECANT_SY_LOWER || block == SECANT_SG;
}

/* The block must be current. */
static void lay_out(pairs_view *view, secant_block block) {
    if (view->laid_out & 1U << block) {
        return;
    }
    if (block == SECANT_SY || block == SECANT_SY_LOWER) {
        lay_out_sy(view, block == SECANT_SY);
    } else if (block <= SECANT_YY) {
        lay_out_symmetric(view, block);
    } else {
        lay_out_with_g(view, block);
    }
    view->laid_out |= 1U << block;
    view->blank_count = is_for_two_loop(block) ? view->blank_count : SIZE_MAX;
}

const double *view_block(void *source, secant_block block) {
    pairs_view *view = source;
    history *self = view->owner;
    const size_t k = self->count;
    if (block > SECANT_SY_LOWER) {
        return NULL;
    }
    if (block <= SECANT_YY) {
        self->read[block] = (extent){ALL_PAIRS, ALL_PAIRS, ALL_PAIRS};
        self->needs_all_digits = true;
    }
    if (self->covers != COVER_ALL && !is_for_two_loop(block)) {
        block <= SECANT_YY ? measure_extent(self, block, (extent){k, k, k})
                           : measure_with_g(self, block);
    }
    lay_out(view, block);
    return array_of(view, block);
}

void view_create(pairs_view *view, history *owner, arena *memory, bool weighted) {
    const size_t k = owner->slots;
    *view = (pairs_view){.owner = owner,
                         .weighted = weighted,
                         .arrays = {.size = sizeof(secant_pairs),
                                    .gg = NAN,
                                    .f = owner->ends[0],
                                    .f_new = owner->ends[1],
                                    .slope = owner->ends[2],
                                    .slope_new = owner->ends[3]},
                         .numbers = arena_doubles(memory, k * (3 * k + 2) + 1),
                         .blank_count = SIZE_MAX};
    view->on_demand = view->arrays;
    view->on_demand.fetch_entry = view_entry;
    view->on_demand.fetch_block = view_block;
    view->on_demand.source = view;
}

secant_pairs *view_arrays(pairs_view *view) {
    secant_pairs *pairs = &view->arrays;
    pairs->count = view->owner->count;
    pairs->ss = array_of(view, SECANT_SS);
    pairs->sy = array_of(view, SECANT_SY);
    pairs->yy = array_of(view, SECANT_YY);
    pairs->sg = array_of(view, SECANT_SG);
    pairs->yg = array_of(view, SECANT_YG);
    pairs->gg = NAN;
    return pairs;
}

const secant_pairs *view_all(pairs_view *view) {
    enum { ALL_BLOCKS = (1U << (SECANT_GG + 1)) - 1 };
    assert(view->owner->covers == COVER_ALL);
    if ((view->laid_out & ALL_BLOCKS) != ALL_BLOCKS) {
        lay_out_symmetric(view, SECANT_SS);
        lay_out_sy(view, true);
        lay_out_symmetric(view, SECANT_YY);
        lay_out_with_g(view, SECANT_SG);
        lay_out_with_g(view, SECANT_YG);
        lay_out_with_g(view, SECANT_GG);
        view->laid_out = ALL_BLOCKS;
        view->blank_count = SIZE_MAX;
        view_arrays(view)->gg = *array_of(view, SECANT_GG);
    }
    return &view->arrays;
}

const secant_pairs *history_all_products(history *self) { return view_all(&self->views[1]); }

double history_gg(history *self) { return view_entry(&self->views[0], SECANT_GG, 0, 0); }
