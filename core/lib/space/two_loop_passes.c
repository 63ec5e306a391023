/* The passes of the two-loop recursion (Nocedal, 1980), which gives B⁻¹g = r + Sβ for
 * r = D⁻¹(g − Yα)/ζ. The first loop needs only Sᵀg and the sᵢᵀyⱼ in which sᵢ is not the newer, and
 * neither depends on D. The second also needs Yᵀr. So D can change at every step, and an iteration
 * still reads S twice and Y once. */
#include "space/preconditioned/inside.h"

#include <string.h>

/* The pass between the two loops. */

void space_request_residual(space *self, const double *of_y, size_t squares) {
    residual_request *residual = &self->span.residual;
    assert(self->span.covers == COVER_TWO_LOOP && squares <= self->span.count);
    memcpy(residual->of_y, of_y, self->span.count * sizeof *of_y);
    residual->squares = squares;
    residual->state = RESIDUAL_DUE;
}

static adjacent_mix mix_of(const span_store *span, size_t kind) {
    const pending_mix *mix = &span->mixes[kind];
    if (!span->has_mixes) {
        return (adjacent_mix){0};
    }
    const size_t newest = span->column_vectors[kind * span->count];
    return (adjacent_mix){span_vector(span, newest), span_vector(span, mix->older), mix->own,
                          mix->of_older * (span->units[mix->older] / span->units[newest])};
}

static void record_residual(span_store *span, double unit) {
    const size_t count = span->count;
    for (size_t age = 0; age < count; age++) {
        const double *of_y = span->sums + RESIDUAL_SUMS + 2 * age;
        const double y_unit = *span_unit(span, count + age);
        span->residual.yr[age] = of_y[0] * (y_unit * unit);
        if (age < span->residual.squares) {
            span_record(span, count + age, count + age, of_y[1] * y_unit * y_unit);
        }
    }
    if (count > 0) {
        const double s_unit = *span_unit(span, 0);
        span_record(span, 0, 0, span->sums[RESIDUAL_SS] * s_unit * s_unit);
    }
    *span_unit(span, trial_s_column(span)) = unit;
    span->residual.qr = span->sums[RESIDUAL_QR] * unit * unit;
    span->residual.state = RESIDUAL_READY;
}

metric_change two_loop_residual(space *self, secant_piece piece, void *user) {
    span_store *span = &self->span;
    const size_t count = span->count;
    double of_y[SECANT_MAX_MEMORY];
    assert(span->residual.state != RESIDUAL_UNASKED && count < span->slots);
    const residual_job job = {basis_of(self),
                              {mix_of(span, 0), mix_of(span, 1)},
                              piece,
                              user,
                              self->n,
                              precision_unit_of_g(span),
                              of_y,
                              span_column(span, trial_s_column(span)),
                              span->residual.squares};
    for (size_t age = 0; age < count; age++) {
        of_y[age] = span->residual.of_y[age] * (*span_unit(span, count + age) / job.unit);
    }
    run_short_pass(self, kernels_for_pairs(self)->residual, &job, RESIDUAL_SUMS + 2 * count,
                   span->sums);
    span->has_mixes = false;
    const bool in_range = span->sums[RESIDUAL_OUT_OF_RANGE] == 0;
    gram_ride_along(self);
    comm_sum(self->comm, span->sums, RESIDUAL_SUMS + 2 * count);
    record_residual(span, job.unit);
    return (metric_change){.sum = span->sums[RESIDUAL_PIECE], .in_range = in_range};
}

residual_products space_form_residual(space *self) {
    const residual_request *residual = &self->span.residual;
    if (residual->state != RESIDUAL_READY && has_operator(self)) {
        operator_residual(self);
    } else if (residual->state != RESIDUAL_READY) {
        two_loop_residual(self, NULL, NULL);
    }
    return (residual_products){residual->yr, residual->qr};
}

/* The pass before the evaluation. */

void two_loop_step(space *self, size_t terms, double of_itself, const double *of_s, double size) {
    span_store *span = &self->span;
    const size_t s = trial_s_column(span);
    const double unit = precision_unit_for(span, size);
    double in_units[SECANT_MAX_MEMORY];
    for (size_t age = 0; age < terms; age++) {
        in_units[age] = of_s[age] * (*span_unit(span, age) / unit);
    }
    const short_step_job job = {basis_of(self),
                                terms,
                                of_itself * (*span_unit(span, s) / unit),
                                in_units,
                                has_bounds(self) ? NULL : self->x,
                                unit,
                                span_column(span, s),
                                has_bounds(self) ? self->g_trial : self->x_trial};
    double *sums = span->short_step_sums;
    run_short_pass(self, kernels_for_pairs(self)->step, &job, SHORT_STEP_SUMS, sums);
    *span_unit(span, s) = unit;
    span_forget(span, s);
    sums[STEP_S_OLDER_S] = sums[STEP_S_OLDER_S] * unit * *span_unit(span, 0);
    sums[STEP_SS] = sums[STEP_SS] * unit * unit;
    comm_defer_sum(self->comm, sums, SHORT_STEP_SUMS);
    span->short_step_is_pending = true;
}

static void record_step(space *self) {
    span_store *span = &self->span;
    const size_t s = trial_s_column(span);
    self->trial.ss = span->short_step_sums[STEP_SS];
    span_record(span, s, s, self->trial.ss);
    span_record(span, g_column(span), s, self->trial.slope);
    if (span->count > 0) {
        span_record(span, 0, s, span->short_step_sums[STEP_S_OLDER_S]);
    }
}

/* The pass after the evaluation. */

pair_size two_loop_run_pair(space *self, double unit) {
    span_store *span = &self->span;
    const short_pair_job job = {basis_of(self),
                                self->g_trial,
                                unit,
                                span->columns[trial_s_column(span)],
                                span_column(span, trial_y_column(span)),
                                has_bounds(self)};
    const size_t count = SHORT_PAIR_SUMS + 2 * span->count;
    run_short_pass(self, kernels_for_pairs(self)->pair, &job, count, span->sums);
    comm_sum(self->comm, span->sums, count);
    return (pair_size){span->sums[PAIR_YY] + span->sums[PAIR_GG], span->sums[PAIR_PLAIN_GG]};
}

static void record_with_stored_pairs(span_store *span, double unit) {
    const size_t count = span->count;
    const size_t y = trial_y_column(span);
    for (size_t age = 0; age < count; age++) {
        const double *of_s = span->sums + SHORT_PAIR_SUMS + 2 * age;
        const double s_unit = *span_unit(span, age);
        span_record(span, age, y, of_s[0] * unit * s_unit);
        gram_set(span->gram, span->column_vectors[age], span->g_trial_vector,
                 of_s[1] * unit * s_unit);
    }
    if (count > 0) {
        const size_t s = trial_s_column(span);
        const double older_unit = *span_unit(span, count);
        span_record(span, count, y, span->sums[PAIR_Y_OLDER_Y] * unit * older_unit);
        span_record(span, count, s, span->sums[PAIR_S_OLDER_Y] * *span_unit(span, s) * older_unit);
    }
}

void two_loop_record_pair(space *self) {
    span_store *span = &self->span;
    trial_products *trial = &self->trial;
    const size_t s = trial_s_column(span);
    const size_t y = trial_y_column(span);
    const size_t g = span->g_trial_vector;
    const double *sums = span->sums;
    const double unit = *span_unit(span, y);
    const double s_unit = *span_unit(span, s);
    if (span->short_step_is_pending) {
        record_step(self);
    }
    trial->sy = sums[PAIR_SY] * s_unit * unit;
    trial->slope_new = sums[PAIR_SG] * s_unit * unit;
    trial->absolute_sy = sums[PAIR_ABSOLUTE_SY] * s_unit * unit;
    trial->yy = sums[PAIR_YY] * unit * unit;
    trial->plain_ss = sums[PAIR_PLAIN_SS] * s_unit * s_unit;
    trial->plain_yy = sums[PAIR_PLAIN_YY] * unit * unit;
    span_forget(span, y);
    gram_forget_vector(span->gram, g);
    record_with_stored_pairs(span, unit);
    span_record(span, s, y, trial->sy);
    span_record(span, y, y, trial->yy);
    gram_set(span->gram, span->column_vectors[s], g, trial->slope_new);
    /* It only gives the next unit, and underflows if g has shrunk by many orders. */
    gram_set_stale(span->gram, g, g,
                   sums[PAIR_GG] > 0 ? sums[PAIR_GG] * unit * unit : self->trial_gg);
}
