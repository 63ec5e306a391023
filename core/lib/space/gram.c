/* Measures products outside the passes of a trial: a whole Gram matrix, or single entries of it. */
#include "linalg/rounding.h"
#include "space/preconditioned/inside.h"

#include <string.h>

static size_t row_width(const span_store *span) { return 2 * span->count + 2; }

void gram_lay_out(span_store *span, size_t columns, const double *sums) {
    const size_t width = row_width(span);
    for (size_t c = 0; c < columns; c++) {
        for (size_t other = 0; other <= c; other++) {
            span->matrix[c * width + other] = span->matrix[other * width + c] =
                *sums++ * *span_unit(span, c) * *span_unit(span, other);
        }
    }
}

const double *gram_record(span_store *span, const gram_job *job, const double *sums) {
    for (size_t c = job->rows.first; c < job->rows.last; c++) {
        const range row = gram_row(job, c);
        const double unit = *span_unit(span, c);
        for (size_t other = row.first; other < row.last; other++) {
            span_record(span, c, other, *sums++ * unit * *span_unit(span, other));
        }
    }
    return sums;
}

static gram_job first_columns(const space *self, size_t columns, const uint8_t *fixed) {
    return (gram_job){basis_of(self), GRAM_WHOLE, {0, columns}, fixed};
}

/* Writes this rank's sums to span->triangles, and returns how many. */
static size_t sum_triangle(space *self, const gram_job *job) {
    assert(!self->span.has_mixes);
    run_short_pass(self, self->plan.kernels->gram, job, gram_sums(job), self->span.triangles);
    return gram_sums(job);
}

static void measure_masked(space *self, const uint8_t *fixed, size_t columns) {
    const gram_job job = first_columns(self, columns, fixed);
    comm_sum(self->comm, self->span.triangles, sum_triangle(self, &job));
    gram_lay_out(&self->span, columns, self->span.triangles);
    self->span.has_gram = false;
}

static size_t sum_whole(space *self) {
    const gram_job job = first_columns(self, g_column(&self->span) + 1, NULL);
    return sum_triangle(self, &job);
}

static void measure_whole(space *self) {
    span_store *span = &self->span;
    if (!span->has_gram) {
        comm_sum(self->comm, span->triangles, sum_whole(self));
    }
    gram_lay_out(span, g_column(span) + 1, span->triangles);
}

void gram_ride_along(space *self) {
    span_store *span = &self->span;
    span->has_gram = span->expects_gram && self->comm;
    if (span->has_gram) {
        comm_defer_sum(self->comm, span->triangles, sum_whole(self));
    }
}

void space_expect_gram(space *self, bool expected) { self->span.expects_gram = expected; }

void space_expect_gram_now(space *self) {
    if (!self->span.has_gram) {
        comm_widen(self->comm);
    }
}

bool space_has_gram(const space *self) { return self->span.has_gram; }

void space_measure_all(space *self) {
    span_store *span = &self->span;
    const gram_job job = first_columns(self, g_column(span) + 1, NULL);
    span->has_gram = false;
    if (has_operator(self)) {
        images_measure_all(self);
        return;
    }
    comm_sum(self->comm, span->triangles, sum_triangle(self, &job));
    gram_record(span, &job, span->triangles);
}

void space_measure_step(space *self) {
    span_store *span = &self->span;
    const size_t s = trial_s_column(span);
    const gram_job job = {basis_of(self), GRAM_WHOLE, {s, s + 1}, NULL};
    if (has_operator(self)) {
        images_measure_step(self);
        return;
    }
    run_short_pass(self, self->plan.kernels->gram, &job, s + 1, span->sums);
    comm_sum(self->comm, span->sums, s + 1);
    gram_record(span, &job, span->sums);
}

bool gram_subtracts_binding(const space *self) {
    return space_product_error(self) == 0 && !self->span.masks.widens_y;
}

static void measure_binding(space *self) {
    span_store *span = &self->span;
    const fixed_gram_job job = {.gram = first_columns(self, g_column(span), span->masks.binding)};
    const size_t count = gram_sums(&job.gram);
    pass_run(&self->plan, self->plan.kernels->fixed_gram, &job, count, span->triangles);
    comm_sum(self->comm, span->triangles, count);
    gram_lay_out(span, g_column(span), span->triangles);
}

/* Turns the products of [S Y] over the binding variables into those of V over the others. Returns
 * false if so much cancels that they must be measured instead. */
static bool subtract_from_whole(span_store *span) {
    const size_t g = g_column(span);
    bool is_accurate = true;
    for (size_t c = 0; c <= g; c++) {
        double *row = span->matrix + c * row_width(span);
        for (size_t other = 0; other <= g; other++) {
            row[other] = span_last(span, c, other) - (c < g && other < g ? row[other] : 0);
        }
        is_accurate &= row[c] >= LEAST_FREE_FRACTION * span_last(span, c, c);
    }
    return is_accurate;
}

static void measure_free(space *self) {
    span_store *span = &self->span;
    if (!span->masks.binding_are_measured) {
        measure_binding(self);
    }
    span->masks.binding_are_measured = false;
    if (!subtract_from_whole(span)) {
        measure_masked(self, span->masks.binding, g_column(span) + 1);
    }
}

static void lay_out_with_operator(space *self) {
    span_store *span = &self->span;
    images_measure_all(self);
    for (size_t c = 0; c <= g_column(span); c++) {
        for (size_t other = 0; other <= g_column(span); other++) {
            span->matrix[c * row_width(span) + other] = span_last(span, c, other);
        }
    }
}

/* Its caller may change the matrix, and the trial's starts from it. */
static void keep_over_free(span_store *span, const double *rows) {
    double *to = span->over_free;
    for (size_t c = 0; to && c <= g_column(span); c++) {
        for (size_t other = 0; other <= c; other++) {
            *to++ = rows ? rows[c * row_width(span) + other] : span_last(span, c, other);
        }
    }
}

gram_matrix space_gram_of_iterate(space *self, bool pairs_are_free) {
    span_store *span = &self->span;
    gram_matrix found = {span->matrix, space_free_count(self)};
    const bool is_rounded = space_product_error(self) > 0;
    assert(pairs_are_free || span->covers == COVER_ALL);
    if (!pairs_are_free) {
        gram_subtracts_binding(self)
            ? measure_free(self)
            : measure_masked(self, span->masks.binding, g_column(span) + 1);
    } else if (span->covers == COVER_TWO_LOOP && has_operator(self)) {
        lay_out_with_operator(self);
    } else if (span->covers == COVER_TWO_LOOP || is_rounded) {
        measure_whole(self);
    } else {
        found.rows = NULL;
    }
    keep_over_free(span, found.rows);
    return found;
}

/* Takes the stopped variables out of the iterate's products, and measures only the row of s.
 * Returns false if so much cancels that all must be measured. */
static bool subtract_stopped(space *self) {
    span_store *span = &self->span;
    const size_t s = trial_s_column(span);
    const fixed_gram_job stopped = {first_columns(self, s, span->masks.trial), span->masks.binding,
                                    false};
    const gram_job of_s = {basis_of(self), GRAM_WHOLE, {s, s + 1}, span->masks.trial};
    const size_t count = gram_sums(&stopped.gram);
    pass_run(&self->plan, self->plan.kernels->fixed_gram, &stopped, count, span->triangles);
    run_short_pass(self, self->plan.kernels->gram, &of_s, s + 1, span->triangles + count);
    comm_sum(self->comm, span->triangles, count + s + 1);
    gram_lay_out(span, s + 1, span->triangles);
    span->has_gram = false;
    const size_t width = row_width(span);
    const double *before = span->over_free;
    bool is_accurate = true;
    for (size_t c = 0; c < s; before += ++c) {
        double *row = span->matrix + c * width;
        for (size_t other = 0; other <= c; other++) {
            span->matrix[other * width + c] = row[other] = before[other] - row[other];
        }
        is_accurate &= row[c] >= LEAST_FREE_FRACTION * before[c];
    }
    return is_accurate;
}

gram_matrix space_gram_of_trial(space *self) {
    enum { LEAST_PAIRS = 6, COST_OF_GATHERING = 4 };
    span_store *span = &self->span;
    assert(has_bounds(self) && !has_operator(self));
    const size_t stopped = space_free_count(self) - self->trial.free_count;
    const bool pays =
        span->count >= LEAST_PAIRS && COST_OF_GATHERING * stopped < self->slice.whole_n;
    if (!pays || !subtract_stopped(self)) {
        measure_masked(self, span->masks.trial, trial_s_column(span) + 1);
    }
    return (gram_matrix){span->matrix, self->trial.free_count};
}

void space_want_product(space *self, size_t column, size_t other) {
    span_store *span = &self->span;
    assert(column <= g_column(span) && other <= g_column(span));
    if (span->wanted_count > 0) {
        product_run *run = &span->wanted[span->wanted_count - 1];
        if (run->row == column && run->last == other && other != span->count) {
            run->last++;
            return;
        }
    }
    assert(span->wanted_count < (span->slots + 1) * (span->slots + 2));
    span->wanted[span->wanted_count++] =
        (product_run){(uint16_t)column, (uint16_t)other, (uint16_t)(other + 1)};
}

static size_t run_length(product_run run) { return (size_t)(run.last - run.first); }

/* Returns how many sums it has written. */
static size_t sum_wanted(space *self, double *sums) {
    const span_store *span = &self->span;
    const product_run *end = span->wanted + span->wanted_count;
    size_t count = 0;
    for (const product_run *next = span->wanted; next < end;) {
        products_job job = {basis_of(self), next, 0, 0};
        for (; next < end && job.sum_count + run_length(*next) <= MOST_PRODUCTS; next++) {
            job.run_count++;
            job.sum_count += run_length(*next);
        }
        pass_run(&self->plan, self->plan.kernels->products, &job, job.sum_count, sums + count);
        count += job.sum_count;
    }
    return count;
}

void space_measure_wanted(space *self) {
    span_store *span = &self->span;
    if (span->wanted_count == 0) {
        return;
    }
    if (has_operator(self)) {
        images_measure_wanted(self);
        return;
    }
    combine_pending(self);
    const double *sum = span->matrix;
    comm_sum(self->comm, span->matrix, sum_wanted(self, span->matrix));
    for (const product_run *run = span->wanted; run < span->wanted + span->wanted_count; run++) {
        for (size_t c = run->first; c < run->last; c++) {
            span_record(span, run->row, c,
                        *sum++ * *span_unit(span, run->row) * *span_unit(span, c));
        }
    }
    span->wanted_count = 0;
}

void gram_measure_newest_y(space *self) {
    const span_store *span = &self->span;
    const size_t k = span->count;
    const size_t last = span->covers == COVER_ALL ? g_column(span) : k;
    for (size_t c = 0; c <= last; c++) {
        space_want_product(self, k, c);
    }
    space_measure_wanted(self);
}
