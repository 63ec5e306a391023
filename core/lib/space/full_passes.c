/* The two passes of an iteration that keeps all products: one before the evaluation, which makes s
 * and Vᵀs, and one after it, which makes y, Vᵀy and Vᵀg⁺. */
#include "space/private.h"

static size_t pair_sum_count(const space *self) {
    return 4 * self->span.count + 4 + (has_bounds(self) ? BOX_PAIR_OWN_SUMS : PAIR_OWN_SUMS);
}

static const double *own_sums(const span_store *span) { return span->sums + 4 * span->count + 4; }

/* With bounds it also finds the binding set at x, and writes `free_g`. Its sums wait for a
 * reduction. */
static void run_pair_pass(space *self, const double *x, const double *g, double *free_g) {
    span_store *span = &self->span;
    const kernel_set *kernels = self->plan.kernels;
    const pair_job job = {basis_of(self),
                          span->columns[trial_s_column(span)],
                          g,
                          span_column(span, trial_y_column(span)),
                          {self->bounds, x, span->masks.binding, span->masks.trial, free_g}};
    pass_run(&self->plan, has_bounds(self) ? kernels->box_pair : kernels->pair, &job,
             pair_sum_count(self), span->sums);
    comm_defer_sum(self->comm, span->sums, pair_sum_count(self));
}

static void note_bounds_at_trial(space *self) {
    const double *own = own_sums(&self->span);
    self->trial_binding = (size_t)own[SUM_BINDING];
    self->trial_active = (size_t)own[SUM_ACTIVE];
    self->trial_projected = own[SUM_PROJECTED];
}

void full_start(space *self) {
    span_store *span = &self->span;
    assert(span->count == 0);
    if (has_bounds(self)) {
        run_pair_pass(self, self->x, self->whole_g, self->g);
    }
    const double gg = comm_total(self->comm, self->plan.kernels->squared_norm(self->n, self->g));
    span_record(span, g_column(span), g_column(span), gg);
    self->trial_gg = gg;
    if (has_bounds(self)) {
        note_bounds_at_trial(self);
    }
    adopt_measured_point(self);
}

void full_step(space *self, const double *coefficients, bool again) {
    span_store *span = &self->span;
    const size_t s = trial_s_column(span);
    const bool in_box = has_bounds(self);
    const step_job job = {basis_of(self),
                          coefficients,
                          self->x,
                          span_column(span, s),
                          self->x_trial,
                          {self->bounds, again ? span->masks.trial : span->masks.binding,
                           again ? self->x_trial : self->x, span->masks.trial}};
    const kernel_set *kernels = self->plan.kernels;
    double *sums = span->sums;
    pass_run(&self->plan, in_box ? kernels->box_step : kernels->step, &job, s + 1 + in_box, sums);
    comm_sum(self->comm, sums, s + 1 + in_box);
    span_forget(span, s);
    for (size_t c = 0; c <= s; c++) {
        span_record(span, c, s, sums[c]);
    }
    const size_t stopped = in_box ? (size_t)sums[s + 1] : 0;
    const size_t was_free =
        again ? self->trial.free_count : self->slice.whole_n - span->masks.binding_count;
    self->trial = (trial_products){.ss = sums[s],
                                   .slope = sums[g_column(span)],
                                   .leaves_span = in_box,
                                   .stopped = stopped,
                                   .free_count = was_free - stopped};
}

static void record_pair(span_store *span) {
    const size_t y = span->column_vectors[trial_y_column(span)];
    const size_t g = span->g_trial_vector;
    const double *own = own_sums(span);
    gram_forget_vector(span->gram, y);
    gram_forget_vector(span->gram, g);
    for (size_t c = 0; c <= trial_s_column(span); c++) {
        gram_set(span->gram, span->column_vectors[c], y, span->sums[2 * c]);
        gram_set(span->gram, span->column_vectors[c], g, span->sums[2 * c + 1]);
    }
    gram_set(span->gram, y, y, own[SUM_YY]);
    gram_set(span->gram, y, g, own[SUM_YG]);
    gram_set(span->gram, g, g, own[SUM_GG]);
}

void full_pair(space *self) {
    span_store *span = &self->span;
    trial_products *trial = &self->trial;
    const double *own = own_sums(span);
    const double *with_s = span->sums + 2 * trial_s_column(span);
    run_pair_pass(self, self->x_trial, self->whole_g_trial, self->g_trial);
    comm_allreduce(self->comm);
    record_pair(span);
    trial->sy = with_s[0];
    trial->slope_new = has_bounds(self) ? own[SUM_SLOPE] : with_s[1];
    trial->yy = own[SUM_YY];
    trial->absolute_sy = own[SUM_ABSOLUTE_SY];
    self->trial_gg = own[span->metric ? SUM_PLAIN_GG : SUM_GG];
    if (has_bounds(self)) {
        note_bounds_at_trial(self);
    }
}
