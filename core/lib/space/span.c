/* The room for V, and the order of its columns. */
#include "space/private.h"

static float *vector_of_ones(arena *memory, size_t length) {
    float *ones = arena_take(memory, length, sizeof *ones);
    for (size_t i = 0; ones && i < length; i++) {
        ones[i] = 1;
    }
    return ones;
}

/* Those of the cache are followed by x and its trial, and with bounds by two whole gradients. */
static size_t vector_count(const space *self, size_t pairs) {
    return span_vectors(pairs) + (has_bounds(self) ? 4 : 2);
}

static void reserve_vectors(space *self, const span_plan *plan) {
    span_store *span = &self->span;
    const size_t length = self->plan.length;
    const size_t first = span_vectors(plan->pairs);
    span->stride = pass_stride(length);
    span->vectors = pass_vectors(&self->memory, vector_count(self, plan->pairs) * span->stride);
    if (!span->vectors) {
        return;
    }
    self->whole_g = self->g = span_vector(span, span->g_vector);
    self->whole_g_trial = self->g_trial = span_vector(span, span->g_trial_vector);
    self->x = span_vector(span, first);
    self->x_trial = span_vector(span, first + 1);
    if (has_bounds(self)) {
        self->whole_g = span_vector(span, first + 2);
        self->whole_g_trial = span_vector(span, first + 3);
        span->masks = (bound_masks){.binding = arena_take(&self->memory, length, 1),
                                    .trial = arena_take(&self->memory, length, 1)};
    }
    span->metric = plan->has_metric ? vector_of_ones(&self->memory, length) : NULL;
}

typedef struct {
    size_t usual, wide;
} reduction_lengths;

/* Beside the products with V, a reduction has a pass's own sums, f, and what the stopping rules ask
 * of a trial. The two-loop recursion seldom needs a whole triangle. With all products, most
 * iterations do, if there are bounds or a metric. */
static reduction_lengths lengths_for(const space *self, coverage covers) {
    enum { OWN_SUMS = 32 };
    const size_t m = self->span.slots - 1;
    const size_t triangle = (m + 1) * (2 * m + 3);
    if (covers == COVER_TWO_LOOP) {
        return (reduction_lengths){2 * m + OWN_SUMS, 2 * m + OWN_SUMS + triangle};
    }
    const size_t length = 6 * m + OWN_SUMS + (self->span.metric ? (m + 1) * (m + 1) : 0) +
                          (has_bounds(self) ? triangle : 0);
    return (reduction_lengths){length, length};
}

static bool reserve_reductions(const space *self) {
    const size_t two_loop = lengths_for(self, COVER_TWO_LOOP).wide;
    const size_t all = lengths_for(self, COVER_ALL).wide;
    return !self->comm || comm_reserve(self->comm, two_loop > all ? two_loop : all);
}

bool space_reserve_span(space *self, const span_plan *plan, gram_cache *gram) {
    arena *memory = &self->memory;
    const size_t slots = plan->pairs + 1;
    const size_t most_sums = 3 * (slots + 2) * (slots + 2);
    const bool may_be_single = (double)self->slice.whole_n >= plan->single_from;
    self->plan = pass_plan_create(memory, self->n, vector_count(self, plan->pairs), most_sums,
                                  plan->threads, may_be_single ? 2 * KERNEL_TILE : KERNEL_TILE);
    self->span = (span_store){
        .gram = gram,
        .slots = slots,
        .g_vector = 2 * slots,
        .g_trial_vector = 2 * slots + 1,
        .columns = arena_take(memory, 2 * slots + 3, sizeof(double *)),
        .column_vectors = arena_take(memory, 2 * slots + 3, sizeof(size_t)),
        .keeps_all_digits = plan->least == COVER_ALL,
        .may_be_single = may_be_single,
        .units = arena_doubles(memory, span_vectors(plan->pairs)),
        .residual = {.of_y = arena_doubles(memory, slots), .yr = arena_doubles(memory, slots)},
        .expects_gram = true,
        .wanted = arena_take(memory, (slots + 1) * (slots + 2), sizeof(product_run)),
        .sums = arena_doubles(memory, pair_sums(slots) + SHORT_PAIR_SUMS),
        .triangles = arena_doubles(memory, most_sums),
        .matrix = arena_doubles(memory, 4 * (slots + 1) * (slots + 1)),
        .over_free = has_bounds(self) ? arena_doubles(memory, slots * (2 * slots + 1)) : NULL,
        .terms = arena_take(memory, 4 * slots + 2, sizeof(kernel_term))};
    reserve_vectors(self, plan);
    if (memory->failed || !reserve_reductions(self)) {
        return false;
    }
    for (size_t vector = 0; vector < span_vectors(plan->pairs); vector++) {
        self->span.units[vector] = 1;
    }
    space_set_coverage(self, plan->least);
    return true;
}

void space_set_coverage(space *self, coverage wanted) {
    span_store *span = &self->span;
    combine_pending(self);
    span->covers = wanted;
    span->residual.state = RESIDUAL_UNASKED;
    if (self->comm) {
        const reduction_lengths lengths = lengths_for(self, wanted);
        comm_set_lengths(self->comm, lengths.usual, lengths.wide);
    }
}

void space_arrange(space *self, size_t count, const size_t *slots) {
    span_store *span = &self->span;
    size_t *restrict vectors = span->column_vectors;
    assert(count <= span->slots);
    /* A combination that was put off goes with its pair. */
    span->has_mixes &= count > 0 && vectors[0] == slots[0];
    span->count = count;
    for (size_t age = 0; age < count; age++) {
        vectors[age] = slots[age];
        vectors[count + age] = span->slots + slots[age];
    }
    const size_t spare = count < span->slots ? slots[count] : 0;
    vectors[g_column(span)] = span->g_vector;
    vectors[trial_s_column(span)] = spare;
    vectors[trial_y_column(span)] = span->slots + spare;
    for (size_t c = 0; c <= trial_y_column(span); c++) {
        span->columns[c] = span_vector(span, vectors[c]);
    }
    span->residual.state = RESIDUAL_UNASKED;
    span->has_gram = span->masks.binding_are_measured = false;
}

const size_t *space_columns(const space *self) { return self->span.column_vectors; }

size_t space_free_count(const space *self) {
    return self->slice.whole_n - self->span.masks.binding_count;
}
