/* The variables that bounds hold: which they are, and how they leave the stored pairs. */
#include "linalg/rounding.h"
#include "space/preconditioned/inside.h"

#include <string.h>

void bounds_bind(space *self, const double *x, const double *g, double *free_g, double unit) {
    span_store *span = &self->span;
    bound_masks *masks = &span->masks;
    const bind_job job = {basis_of(self),
                          self->bounds,
                          x,
                          g,
                          masks->binding,
                          masks->trial,
                          free_g,
                          unit,
                          span_column(span, trial_y_column(span)),
                          masks->widens_y && span->count > 0 ? self->whole_g : NULL};
    pass_run(&self->plan, self->plan.kernels->bind, &job, BIND_SUMS, masks->at_trial);
    comm_defer_sum(self->comm, masks->at_trial, BIND_SUMS);
}

void space_widen_y(space *self, bool widens) { self->span.masks.widens_y = widens; }

bool space_has_binding(const space *self) { return self->span.masks.binding_count > 0; }

bool space_has_entering(const space *self) { return self->span.masks.at_trial[SUM_ENTERING] > 0; }

static bool is_in_a_pair(const span_store *span, size_t i) {
    bool is_in = false;
    for (size_t c = 0; c < g_column(span) && !is_in; c++) {
        is_in = span->single ? ((const float *)span->columns[c])[i] != 0 : span->columns[c][i] != 0;
    }
    return is_in;
}

bool space_pairs_are_free(space *self) {
    const span_store *span = &self->span;
    bool found = false;
    combine_pending(self);
    for (size_t i = 0; i < self->n && !found; i++) {
        found = span->masks.binding[i] && is_in_a_pair(span, i);
    }
    return !comm_any(self->comm, found);
}

/* A square that is from an earlier D is near enough. */
double space_binding_share(space *self, bool only_entering) {
    span_store *span = &self->span;
    combine_pending(self);
    const fixed_gram_job job = {
        {basis_of(self), GRAM_DIAGONAL, {0, span->count}, span->masks.binding},
        only_entering ? span->masks.of_step : NULL,
        false};
    pass_run(&self->plan, self->plan.kernels->fixed_gram, &job, span->count, span->sums);
    comm_sum(self->comm, span->sums, span->count);
    double sum = 0;
    for (size_t age = 0; age < span->count; age++) {
        const double unit = *span_unit(span, age);
        sum += span->sums[age] * unit * unit / span_last(span, age, age);
    }
    return sum / (double)span->count;
}

void space_confine_newest_y(space *self) {
    span_store *span = &self->span;
    const uint8_t *fixed = span->masks.of_step;
    if (!fixed || !comm_any(self->comm, memchr(fixed, 1, self->n))) {
        return;
    }
    combine_pending(self);
    void *y = span_column(span, span->count);
    const size_t size = span->single ? sizeof(float) : sizeof(double);
    for (size_t i = 0; i < self->n; i++) {
        if (fixed[i]) {
            memset((char *)y + i * size, 0, size);
        }
    }
    span_forget(span, span->count);
    image_forget(self, span->count);
    gram_measure_newest_y(self);
}

/* Takes the sums of that job out of the cache, and marks the rest of the pairs' products stale, but
 * for those with g, which is 0 there. Returns false if a square has lost too many digits. */
static bool subtract_products(span_store *span, const gram_job *job, const double *sums) {
    const size_t g = g_column(span);
    const size_t with_g = span->covers == COVER_ALL ? g : span->count;
    bool is_accurate = true;
    for (size_t c = 0; c < g; c++) {
        span_forget(span, c);
    }
    for (size_t c = 0; c < g; c++) {
        const range row = gram_row(job, c);
        const double unit = *span_unit(span, c);
        const double square = span_last(span, c, c);
        for (size_t other = row.first; other < row.last; other++) {
            span_record(span, c, other,
                        span_last(span, c, other) - *sums++ * unit * *span_unit(span, other));
        }
        is_accurate &= span_last(span, c, c) >= LEAST_FREE_FRACTION * square;
        if (c < with_g) {
            span_record(span, c, g, span_last(span, c, g));
        }
    }
    return is_accurate;
}

bool space_clear_binding(space *self, bool only_entering) {
    span_store *span = &self->span;
    const bound_masks *masks = &span->masks;
    if (only_entering ? !space_has_entering(self) : space_pairs_are_free(self)) {
        return false;
    }
    combine_pending(self);
    const gram_part part =
        span->covers == COVER_ALL && !has_operator(self) ? GRAM_WHOLE : GRAM_OF_LOOPS;
    const fixed_gram_job job = {{basis_of(self), part, {0, g_column(span)}, masks->binding},
                                only_entering ? masks->of_step : NULL,
                                true};
    const size_t count = gram_sums(&job.gram);
    pass_run(&self->plan, self->plan.kernels->fixed_gram, &job, count, span->triangles);
    comm_sum(self->comm, span->triangles, count);
    span->has_gram = false;
    if (!subtract_products(span, &job.gram, span->triangles)) {
        space_measure_all(self);
    } else if (has_operator(self)) {
        images_forget_all(self);
    }
    return true;
}
