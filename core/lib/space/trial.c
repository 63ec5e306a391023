/* A trial, from its step to the verdict, by whichever passes suit the coverage. */
#include "linalg/rounding.h"
#include "space/preconditioned/inside.h"

#include <string.h>

double space_trial_gnorm(const space *self) { return measured_gnorm(self); }

const trial_products *space_trial(const space *self) { return &self->trial; }

static bool own_entries_change(const space *self) {
    for (size_t i = 0; i < self->n; i++) {
        if (!(fabs(self->x_trial[i] - self->x[i]) <= RESOLUTION * fabs(self->x[i]))) {
            return true;
        }
    }
    return false;
}

bool space_trial_changes_x(const space *self) {
    return self->comm ? self->trial_changes_x > 0 : own_entries_change(self);
}

static pair_size run_pair(space *self, double unit) {
    span_store *span = &self->span;
    *span_unit(span, trial_y_column(span)) = unit;
    if (has_bounds(self)) {
        bounds_bind(self, self->x_trial, self->whole_g_trial, self->g_trial, unit);
    }
    return (span->covers == COVER_ALL ? full_run_pair : two_loop_run_pair)(self, unit);
}

/* The unit of y is that of g, unless the new g is too far from the old in size. */
static void make_pair(space *self) {
    const span_store *span = &self->span;
    const double whole_gg =
        has_factor(self) ? factor_take_gradient(self, self->whole_g_trial, self->g_trial) : 0;
    pair_size size = run_pair(self, precision_unit_of_g(span));
    if (span->single && !(size.square < SINGLE_SQUARE && size.square > 1 / SINGLE_SQUARE) &&
        isfinite(size.plain_gg)) {
        const double before = precision_norm_of_gradient(self, self->g);
        const double after = precision_norm_of_gradient(self, self->g_trial);
        size = run_pair(self, precision_unit_for(span, fmax(before, after)));
    }
    self->trial_gg = has_factor(self) ? whole_gg : size.plain_gg;
    (span->covers == COVER_ALL ? full_record_pair : two_loop_record_pair)(self);
    if (has_operator(self) && isfinite(self->trial_gg + self->trial.yy)) {
        operator_measure_pair(self);
    }
}

/* What the stopping rules may ask about the trial rides on its reduction. */
static void measure_trial(space *self) {
    span_store *span = &self->span;
    if (self->comm) {
        self->trial_changes_x = own_entries_change(self);
        comm_defer_sum(self->comm, &self->trial_changes_x, 1);
        slopes_foresee_sizes(self);
    }
    make_pair(self);
    if (has_bounds(self)) {
        self->trial.slope_new =
            span->masks.at_trial[SUM_NEW_SLOPE] * *span_unit(span, trial_s_column(span));
    }
    self->trial.is_finite = isfinite(self->trial_gg + self->trial.yy);
    if (self->comm) {
        slopes_foresee_slopes(self);
    }
    if (span->expects_gram) {
        comm_widen(self->comm);
    }
}

/* The spare s has been written over. */
static void spend_residual(span_store *span) {
    if (span->residual.state == RESIDUAL_READY) {
        span->residual.state = RESIDUAL_DUE;
    }
}

static void propose_trial(space *self) {
    self->candidate = (space_candidate){self->x_trial, self->whole_g_trial};
    self->measure = measure_trial;
    self->trial_changes_x = 1;
}

static void propose_step(space *self, double ss, double slope) {
    self->trial = (trial_products){.ss = ss, .slope = slope, .free_count = self->slice.whole_n};
    if (has_factor(self)) {
        factor_place_trial(self);
    }
    propose_trial(self);
}

static void record_placed_step(span_store *span, const double *sums) {
    const size_t s = trial_s_column(span);
    span_forget(span, s);
    span_record(span, s, s, sums[SUM_SS]);
    span_record(span, g_column(span), s, sums[SUM_SLOPE]);
    if (span->count > 0) {
        span_record(span, 0, s, sums[SUM_WITH_OLDER_S] * *span_unit(span, 0));
    }
    span->short_step_is_pending = false;
}

/* With bounds, a step p is first made whole, in g_trial. This makes P(x + fraction·p) the
 * candidate. */
static void place_step(space *self, double fraction, bool again) {
    span_store *span = &self->span;
    const bound_masks *masks = &span->masks;
    /* The variables that stay at their bounds may have moved much further than the others. */
    const double norm = sqrt(fraction * fraction * self->whole_ss + (again ? self->trial.ss : 0));
    const place_job job = {.basis = basis_of(self),
                           .bounds = self->bounds,
                           .p = self->g_trial,
                           .x = self->x,
                           .fraction = fraction,
                           .unit = precision_unit_for(span, norm),
                           .s = span_column(span, trial_s_column(span)),
                           .x_trial = self->x_trial,
                           .fixed = again ? masks->trial : masks->binding,
                           .stay = again ? self->x_trial : self->x,
                           .fixed_after = masks->trial};
    double sums[PLACE_SUMS];
    run_short_pass(self, self->plan.kernels->place, &job, PLACE_SUMS, sums);
    comm_sum(self->comm, sums, PLACE_SUMS);
    *span_unit(span, trial_s_column(span)) = job.unit;
    record_placed_step(span, sums);
    const size_t stopped = (size_t)sums[SUM_STOPPED];
    const size_t was_free = again ? self->trial.free_count : space_free_count(self);
    self->trial = (trial_products){.ss = sums[SUM_SS],
                                   .slope = sums[SUM_SLOPE],
                                   .leaves_span = true,
                                   .stopped = stopped,
                                   .free_count = was_free - stopped,
                                   .cut_off = sums[SUM_CUT_OFF]};
    if (has_operator(self)) {
        operator_place_step(self, fraction);
    }
    propose_trial(self);
}

/* A model's coefficients can cancel far more than those of the two loops, so the sum is made in
 * double precision even if the pairs are not. A step that is yet to be placed needs its norm only
 * for its unit, so it can often do without the reduction. */
static step_sums combine_columns(space *self, const double *coefficients, bool reduces) {
    span_store *span = &self->span;
    assert(span->count < span->slots && !span->has_mixes);
    spend_residual(span);
    span->short_step_is_pending = false;
    step_sums sums = (has_operator(self) ? operator_step : full_step)(self, coefficients);
    if (!has_operator(self) && (reduces || span->single)) {
        comm_defer_sum(self->comm, &sums.ss, 1);
        comm_sum(self->comm, &sums.slope, 1);
    }
    self->whole_ss = sums.ss;
    return sums;
}

void space_step(space *self, const double *coefficients) {
    const step_sums sums = combine_columns(self, coefficients, !has_bounds(self));
    if (has_bounds(self)) {
        place_step(self, 1, false);
        return;
    }
    if (self->span.covers == COVER_TWO_LOOP && !has_operator(self)) {
        two_loop_step(self, 0, 1, NULL, sqrt(sums.ss)); /* for its product with the newest s */
    }
    propose_step(self, sums.ss, sums.slope);
}

void space_step_again(space *self, const double *coefficients) {
    assert(has_bounds(self) && !has_operator(self));
    combine_columns(self, coefficients, false);
    place_step(self, 1, true);
}

void space_step_downhill(space *self, double t) {
    assert(has_bounds(self) && has_operator(self));
    spend_residual(&self->span);
    operator_step_downhill(self, t);
    place_step(self, 1, false);
}

void space_step_along_path(space *self, double t, double length) {
    assert(has_bounds(self) && !has_operator(self));
    spend_residual(&self->span);
    path_write_step(self, t, self->g_trial);
    self->whole_ss = length * length;
    place_step(self, 1, false);
}

step_sums space_step_from_columns(space *self, const double *coefficients) {
    assert(self->span.covers == COVER_ALL);
    return combine_columns(self, coefficients, true);
}

double space_step_from_residual(space *self, double of_r, const double *of_s, double size) {
    span_store *span = &self->span;
    assert(span->residual.state == RESIDUAL_READY);
    spend_residual(span);
    if (has_operator(self)) {
        span->short_step_is_pending = false;
        return self->whole_ss = operator_step_from_residual(self, of_r, of_s);
    }
    two_loop_step(self, span->count, of_r, of_s, size);
    comm_allreduce(self->comm);
    return self->whole_ss = span->short_step_sums[STEP_SS];
}

/* Without bounds, the measured sᵀs comes with the trial's reduction. */
void space_take_fraction(space *self, double fraction, double whole_slope) {
    assert(fraction > 0 && fraction <= 1);
    if (has_bounds(self)) {
        place_step(self, fraction, false);
        return;
    }
    if (fraction < 1 && has_operator(self)) {
        operator_take_fraction(self, fraction);
    } else if (fraction < 1) {
        two_loop_step(self, 0, fraction, NULL, fraction * sqrt(self->whole_ss));
    }
    propose_step(self, fraction * fraction * self->whole_ss, fraction * whole_slope);
}

static void swap_vectors(double **a, double **b) {
    double *kept = *a;
    *a = *b;
    *b = kept;
}

static void move_to_trial(space *self) {
    span_store *span = &self->span;
    const size_t new_g = span->g_trial_vector;
    swap_vectors(&self->x, &self->x_trial);
    swap_vectors(&self->g, &self->g_trial);
    swap_vectors(&self->whole_g, &self->whole_g_trial);
    span->g_trial_vector = span->g_vector;
    span->column_vectors[g_column(span)] = span->g_vector = new_g;
    span->columns[g_column(span)] = self->g;
    span->has_gram = false;
    adopt_measured_point(self);
}

void space_end_trial(space *self, bool accepted) {
    self->span.masks.of_step = self->span.masks.binding;
    if (accepted) {
        move_to_trial(self);
    } else {
        self->span.masks.at_trial[SUM_ENTERING] = 0;
    }
    slopes_end_trial(self, accepted);
}

void space_adopt_probe(space *self) {
    memcpy(self->x, self->x_trial, self->n * sizeof(double));
    memcpy(self->whole_g, self->g_trial, self->n * sizeof(double));
    full_start(self);
    slopes_forget(self);
    self->sums.steep = 0;
}
