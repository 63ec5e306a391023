/* Measures products outside the passes of a trial: a whole Gram matrix, or single entries of it. */
#include "linalg/rounding.h"
#include "space/private.h"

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

size_t gram_sum(space *self, kernel loop, const uint8_t *fixed, size_t columns, double *sums) {
    size_t count = 0;
    for (gram_job job = {basis_of(self), 0, 0, fixed}; job.last < columns; job.first = job.last) {
        while (job.last < columns && gram_sums(&job) + job.last < KERNEL_MAX_SUMS) {
            job.last++;
        }
        pass_run(&self->plan, loop, &job, gram_sums(&job), sums + count);
        count += gram_sums(&job);
    }
    return count;
}

static void measure_masked(space *self, kernel loop, const uint8_t *fixed, size_t columns) {
    double *sums = self->span.triangles;
    comm_sum(self->comm, sums, gram_sum(self, loop, fixed, columns, sums));
    gram_lay_out(&self->span, columns, sums);
}

static size_t sum_whole(space *self) {
    const kernel_set *kernels = self->plan.kernels;
    assert(!self->span.has_mixes);
    return gram_sum(self, self->span.single ? kernels->single_gram : kernels->gram, NULL,
                    g_column(&self->span) + 1, self->span.triangles);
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
    span->has_gram = false;
    measure_whole(self);
    for (size_t c = 0; c <= g_column(span); c++) {
        for (size_t other = 0; other <= c; other++) {
            span_record(span, c, other, span->matrix[c * row_width(span) + other]);
        }
    }
}

void space_confine_newest_y(space *self) {
    span_store *span = &self->span;
    const uint8_t *fixed = span->masks.of_step;
    if (!fixed || !comm_any(self->comm, memchr(fixed, 1, self->n))) {
        return;
    }
    double *y = span_column(span, span->count);
    for (size_t i = 0; i < self->n; i++) {
        y[i] = fixed[i] ? 0 : y[i];
    }
    space_measure_all(self);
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
    const kernel_set *kernels = self->plan.kernels;
    if (!span->masks.binding_are_measured) {
        measure_masked(self, kernels->fixed_gram, span->masks.binding, g_column(span));
    }
    span->masks.binding_are_measured = false;
    if (!subtract_from_whole(span)) {
        measure_masked(self, kernels->gram, span->masks.binding, g_column(span) + 1);
    }
}

gram_matrix space_gram_of_iterate(space *self) {
    span_store *span = &self->span;
    gram_matrix found = {span->matrix, self->slice.whole_n - span->masks.binding_count};
    if (span->covers == COVER_TWO_LOOP) {
        measure_whole(self);
    } else if (has_binding_rows(span)) {
        measure_free(self);
    } else {
        found.rows = NULL;
    }
    return found;
}

gram_matrix space_gram_of_trial(space *self) {
    span_store *span = &self->span;
    assert(has_bounds(self));
    measure_masked(self, self->plan.kernels->gram, span->masks.trial, trial_s_column(span) + 1);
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
        products_job job = {basis_of(self), span->single, next, 0, 0};
        for (; next < end && job.sum_count + run_length(*next) <= self->plan.max_sums; next++) {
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
