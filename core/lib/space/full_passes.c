/* The two passes of an iteration that keeps all products: one before the evaluation, which makes s,
 * and one after it, which makes y, Vᵀs, Vᵀy and Vᵀg⁺. */
#include "space/preconditioned/inside.h"

void full_start(space *self) {
    span_store *span = &self->span;
    assert(span->count == 0);
    if (has_bounds(self)) {
        bounds_bind(self, self->x, self->whole_g, self->g, 1);
    }
    self->trial_gg =
        has_factor(self)
            ? factor_take_gradient(self, self->whole_g, self->g)
            : comm_total(self->comm, self->plan.kernels->squared_norm(self->n, self->g));
    span_record(span, g_column(span), g_column(span), self->trial_gg);
    image_forget(self, g_column(span));
    adopt_measured_point(self);
}

step_sums full_step(space *self, const double *coefficients) {
    span_store *span = &self->span;
    const size_t s = trial_s_column(span);
    double in_units[2 * SECANT_MAX_MEMORY + 1];
    for (size_t c = 0; c <= g_column(span); c++) {
        in_units[c] = coefficients[c] * *span_unit(span, c);
    }
    const bool waits = has_bounds(self);
    const step_job job = {basis_of(self),
                          in_units,
                          self->x,
                          precision_unit_of_sum(span, coefficients),
                          waits ? self->g_trial : span_column(span, s),
                          waits ? NULL : self->x_trial};
    pass_plan plan = self->plan;
    plan.backwards = true;
    double sums[STEP_SUMS];
    pass_run(&plan, plan.kernels->step, &job, STEP_SUMS, sums);
    *span_unit(span, s) = job.unit;
    span_forget(span, s);
    return (step_sums){sums[SUM_SS], sums[SUM_SLOPE]};
}

/* A column's product with the trial's s, y or g. */
static double product_with(const span_store *span, size_t column, size_t which) {
    const size_t y = trial_y_column(span);
    const double own_unit = which == WITH_G ? 1 : *span_unit(span, which == WITH_S ? y - 1 : y);
    return span->sums[pair_sums_of(span->count, column) + which] * own_unit *
           (column <= y ? *span_unit(span, column) : 1);
}

static void record_pair(span_store *span) {
    const size_t s = span->column_vectors[trial_s_column(span)];
    const size_t y = span->column_vectors[trial_y_column(span)];
    const size_t g = span->g_trial_vector;
    gram_forget_vector(span->gram, y);
    gram_forget_vector(span->gram, g);
    for (size_t c = 0; c <= trial_y_column(span); c++) {
        gram_set(span->gram, span->column_vectors[c], s, product_with(span, c, WITH_S));
        gram_set(span->gram, span->column_vectors[c], y, product_with(span, c, WITH_Y));
        gram_set(span->gram, span->column_vectors[c], g, product_with(span, c, WITH_G));
    }
    gram_set(span->gram, g, g, product_with(span, trial_y_column(span) + 1, WITH_G));
}

pair_size full_run_pair(space *self, double unit) {
    span_store *span = &self->span;
    const size_t y = trial_y_column(span);
    const pair_job job = {basis_of(self), self->g_trial, unit,
                          has_bounds(self) ? NULL : span_column(span, y)};
    run_short_pass(self, self->plan.kernels->pair, &job, pair_sums(span->count), span->sums);
    comm_sum(self->comm, span->sums, pair_sums(span->count));
    const double gg = product_with(span, y + 1, WITH_G);
    return (pair_size){(product_with(span, y, WITH_Y) + gg) / unit / unit,
                       span->metric ? span->sums[SUM_PLAIN_GG] : gg};
}

void full_record_pair(space *self) {
    span_store *span = &self->span;
    trial_products *trial = &self->trial;
    const size_t y = trial_y_column(span);
    record_pair(span);
    trial->sy = product_with(span, y, WITH_S);
    trial->yy = product_with(span, y, WITH_Y);
    trial->slope_new = product_with(span, y + 1, WITH_S);
    const double s_unit = *span_unit(span, y - 1);
    const double y_unit = *span_unit(span, y);
    trial->absolute_sy = span->sums[SUM_ABSOLUTE_SY] * s_unit * y_unit;
    trial->plain_ss = span->sums[SUM_PLAIN_SS] * s_unit * s_unit;
    trial->plain_yy = span->sums[SUM_PLAIN_YY] * y_unit * y_unit;
}
