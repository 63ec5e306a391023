/* The order of the pairs, and the choice of which products the passes keep current. */
#include "history/private.h"

#include <string.h>

/* The steps in a row after which the coverage changes. A change to all products costs O(m²n), so
 * the way back takes a step more for each pair. */
enum { STEPS_TO_COVER_ALL = 2, STEPS_TO_COVER_TWO_LOOP = 4 };

history *history_create(arena *memory, space *in, size_t pairs) {
    const size_t slots = pairs + 1;
    history *self = arena_take(memory, 1, sizeof *self);
    double *by_age = arena_doubles(memory, (END_VALUES + 1) * slots);
    if (memory->failed) {
        return NULL;
    }
    *self = (history){.space = in,
                      .gram = gram_create(memory, span_vectors(pairs), slots),
                      .slots = slots,
                      .order = arena_take(memory, slots, sizeof(size_t)),
                      .weights = by_age + END_VALUES * slots,
                      .ends = {by_age, by_age + slots, by_age + 2 * slots, by_age + 3 * slots},
                      .scratch = arena_doubles(memory, 2 * slots + 1),
                      .expected[SECANT_YY].diagonal = ALL_PAIRS};
    view_create(&self->views[0], self, memory, false);
    view_create(&self->views[1], self, memory, true);
    return memory->failed ? NULL : self;
}

bool history_start(history *self, span_plan plan) {
    assert(plan.pairs + 1 == self->slots);
    if (!space_reserve_span(self->space, &plan, &self->gram)) {
        return false;
    }
    self->covers = self->least = plan.least;
    self->clears_binding = plan.clears_binding;
    self->whole_pairs = plan.whole_pairs < plan.pairs ? plan.whole_pairs : plan.pairs;
    self->clear_share = plan.clear_share;
    self->pairs_are_free = true;
    self->columns = space_columns(self->space);
    for (size_t slot = 0; slot < self->slots; slot++) {
        self->order[slot] = slot;
    }
    space_arrange(self->space, 0, self->order);
    return true;
}

size_t history_count(const history *self) { return self->count; }

const double *history_weights(const history *self) { return self->weights; }

step_ends history_ends(const history *self, size_t age) {
    return (step_ends){self->ends[0][age], self->ends[1][age], self->ends[2][age],
                       self->ends[3][age]};
}

pair_products history_pair(const history *self, size_t age) {
    const size_t y = self->count + age;
    return (pair_products){product_of(self, age, age), product_of(self, age, y),
                           product_of(self, y, y)};
}

static void set_pair(history *self, size_t age, double weight, step_ends ends) {
    self->weights[age] = weight;
    self->ends[0][age] = ends.f;
    self->ends[1][age] = ends.f_new;
    self->ends[2][age] = ends.slope;
    self->ends[3][age] = ends.slope_new;
}

static void move_pairs(history *self, size_t to, size_t from, size_t count) {
    memmove(self->order + to, self->order + from, count * sizeof *self->order);
    memmove(self->weights + to, self->weights + from, count * sizeof(double));
    for (size_t k = 0; k < END_VALUES; k++) {
        memmove(self->ends[k] + to, self->ends[k] + from, count * sizeof(double));
    }
}

static void set_count(history *self, size_t count) {
    self->count = count;
    space_arrange(self->space, count, self->order);
    forget_views(self);
}

void history_push(history *self, step_ends ends) {
    assert(self->count < self->slots);
    const size_t slot = self->order[self->count];
    move_pairs(self, 1, 0, self->count);
    self->order[0] = slot;
    set_pair(self, 0, 1, ends);
    set_count(self, self->count + 1);
}

void history_append(history *self, const double *s, const double *y, double weight,
                    step_ends ends) {
    space_import_pair(self->space, s, y);
    set_pair(self, self->count, weight, ends);
    set_count(self, self->count + 1);
}

void history_drop(history *self, size_t age) {
    assert(age < self->count);
    const size_t slot = self->order[age];
    const size_t last = self->count - 1;
    if (age < last) {
        move_pairs(self, age, age + 1, last - age);
    }
    self->order[last] = slot;
    set_count(self, last);
}

void history_drop_all(history *self) { set_count(self, 0); }

void history_set_weight(history *self, size_t age, double weight) {
    assert(age < self->count);
    self->weights[age] = weight;
    self->views[1].laid_out = 0;
}

void history_measure_all(history *self) {
    space_measure_all(self->space);
    forget_views(self);
}

bool history_runs_two_loop(const history *self) { return self->covers == COVER_TWO_LOOP; }

void history_note_need(history *self, bool two_loop_serves) {
    const bool serves = two_loop_serves && self->least == COVER_TWO_LOOP && self->pairs_are_free;
    self->contrary_steps = serves == history_runs_two_loop(self) ? 0 : self->contrary_steps + 1;
}

static void set_coverage(history *self, coverage wanted) {
    self->covers = wanted;
    space_set_coverage(self->space, wanted);
}

void history_cover_all(history *self) {
    self->contrary_steps = 0;
    set_coverage(self, COVER_ALL);
    history_measure_all(self);
}

void history_hasten_two_loop(history *self) {
    if (!history_runs_two_loop(self) && self->least == COVER_TWO_LOOP) {
        self->contrary_steps = STEPS_TO_COVER_TWO_LOOP + self->count;
    }
}

/* It waits until a trial has ended, so that a run which is cut off within an iteration leaves its
 * vectors as they were at the last checkpoint. */
static void review_coverage(history *self) {
    if (history_runs_two_loop(self)) {
        if (self->contrary_steps >= STEPS_TO_COVER_ALL) {
            history_cover_all(self);
        }
    } else if (self->contrary_steps >= STEPS_TO_COVER_TWO_LOOP + self->count &&
               self->pairs_are_free) {
        self->contrary_steps = 0;
        set_coverage(self, COVER_TWO_LOOP);
    }
}

void history_close_pairs(history *self, bool has_new_pair) {
    assert(self->count < self->slots);
    review_coverage(self);
    if (has_new_pair) {
        /* Whoever factorizes the products needs those of the vectors as they now are. */
        if (space_note_new_pair(self->space, self->needs_all_digits) && self->covers == COVER_ALL) {
            space_measure_all(self->space);
        }
        forget_views(self);
    }
    memcpy(self->expected, self->read, sizeof self->read);
    memset(self->read, 0, sizeof self->read);
}

bool history_keeps_its_coverage(const history *self) {
    const size_t k = self->count;
    bool kept = k == 0 || (is_current(self, 0, 0) && is_current(self, k, k));
    for (size_t c = 0; c <= 2 * k; c++) {
        for (size_t s = 0; s <= c; s++) {
            const bool for_loops = s < k && c >= k && (c == 2 * k || s >= c - k);
            kept &= is_current(self, s, c) || !(for_loops || self->covers == COVER_ALL);
        }
    }
    return kept;
}

void history_finish_update(history *self) {
    if (history_runs_two_loop(self)) {
        space_form_residual(self->space);
    }
    /* These do not depend on the metric. */
    const unsigned kept = 1U << SECANT_SY | 1U << SECANT_SY_LOWER | 1U << SECANT_SG;
    self->views[0].laid_out &= kept;
    self->views[1].laid_out &= kept;
}

void history_request_residual(history *self, const double *alpha) {
    const size_t wanted = self->expected[SECANT_YY].diagonal;
    const size_t squares = wanted > 0 ? wanted : 1;
    for (size_t age = 0; age < self->count; age++) {
        self->scratch[age] = -alpha[age] * self->weights[age];
    }
    space_request_residual(self->space, self->scratch,
                           squares < self->count ? squares : self->count);
}

double history_residual(history *self, double *yr) {
    const residual_products residual = space_form_residual(self->space);
    for (size_t age = 0; age < self->count; age++) {
        yr[age] = residual.yr[age] * self->weights[age];
    }
    return residual.qr;
}

/* The coefficients of the stored vectors, from those of the weighted ones. */
static const double *apply_weights(const history *self, const double *coefficients) {
    const size_t k = self->count;
    memcpy(self->scratch, coefficients, (2 * k + 1) * sizeof *coefficients);
    for (size_t age = 0; age < k; age++) {
        self->scratch[k + age] *= self->weights[age];
    }
    return self->scratch;
}

void history_step(history *self, const double *coefficients) {
    space_step(self->space, apply_weights(self, coefficients));
}

void history_step_again(history *self, const double *coefficients) {
    space_step_again(self->space, apply_weights(self, coefficients));
}

step_sums history_step_whole(history *self, const double *coefficients) {
    return space_step_from_columns(self->space, apply_weights(self, coefficients));
}

void history_products_with_step(const history *self, double *products) {
    const size_t k = self->count;
    if (k > 0 && !is_current(self, k, 2 * k + 1)) {
        space_measure_step(self->space);
    }
    for (size_t age = 0; age < k; age++) {
        products[age] = product_of(self, age, 2 * k + 1);
        products[k + age] = self->weights[age] * product_of(self, k + age, 2 * k + 1);
    }
}

double history_product_with_y(const history *self, const double *coefficients) {
    const double *weighted = apply_weights(self, coefficients);
    double product = 0;
    for (size_t c = 0; c <= 2 * self->count; c++) {
        product += weighted[c] * product_of(self, c, 2 * self->count + 2);
    }
    return product;
}

void history_carry_forecast(history *self, named_fields *fields) {
    static const char *const names[MATRICES][3] = {
        {"reads.ss.diagonal", "reads.ss.width", "reads.ss.depth"},
        {"reads.sy.diagonal", "reads.sy.width", "reads.sy.depth"},
        {"reads.yy.diagonal", "reads.yy.width", "reads.yy.depth"}};
    if (!named_has(fields, "reads.all")) {
        return;
    }
    bool covers_all = self->covers == COVER_ALL;
    named_flag(fields, "reads.all", &covers_all);
    named_size(fields, "reads.contrary_steps", &self->contrary_steps);
    named_flag(fields, "reads.all_digits", &self->needs_all_digits);
    for (size_t block = 0; block < MATRICES; block++) {
        named_size(fields, names[block][0], &self->expected[block].diagonal);
        named_size(fields, names[block][1], &self->expected[block].width);
        named_size(fields, names[block][2], &self->expected[block].depth);
    }
    if (covers_all && self->covers != COVER_ALL) {
        set_coverage(self, COVER_ALL);
    }
}
