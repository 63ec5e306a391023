/* A trial, from its step to the verdict, by whichever passes suit the coverage. */
#include "linalg/rounding.h"
#include "space/private.h"

#include <string.h>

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

/* What the stopping rules may ask about the trial rides on its reduction. */
static void measure_trial(space *self) {
    span_store *span = &self->span;
    if (self->comm) {
        self->trial_changes_x = own_entries_change(self);
        comm_defer_sum(self->comm, &self->trial_changes_x, 1);
        slopes_foresee_sizes(self);
    }
    (span->covers == COVER_ALL ? full_pair : two_loop_pair)(self);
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

/* The measured sᵀs comes with the trial's reduction; `ss` stands in until then. */
static void propose_short_step(space *self, double ss, double slope) {
    self->trial = (trial_products){.ss = ss, .slope = slope, .free_count = self->slice.whole_n};
    propose_trial(self);
}

/* A model's coefficients can cancel far more than those of the two loops, so the sum is made in
 * double precision, and then rounded. */
static void step_in_single_precision(space *self, const double *coefficients) {
    double slope = precision_combine(self, coefficients, self->x_trial);
    comm_defer_sum(self->comm, &slope, 1);
    const double norm = precision_norm(self, self->x_trial, true);
    precision_round_step(self, self->x_trial, norm);
    two_loop_step(self, 0, 1, NULL, *span_unit(&self->span, trial_s_column(&self->span)));
    propose_short_step(self, norm * norm, slope);
}

void space_step(space *self, const double *coefficients) {
    span_store *span = &self->span;
    assert(span->count < span->slots && !span->has_mixes);
    spend_residual(span);
    if (span->single) {
        step_in_single_precision(self, coefficients);
        return;
    }
    span->short_step_is_pending = false;
    full_step(self, coefficients, false);
    propose_trial(self);
}

void space_step_again(space *self, const double *coefficients) {
    assert(has_bounds(self));
    full_step(self, coefficients, true);
}

double space_step_from_residual(space *self, double of_r, const double *of_s, double size) {
    span_store *span = &self->span;
    assert(span->residual.state == RESIDUAL_READY);
    two_loop_step(self, span->count, of_r, of_s, size);
    spend_residual(span);
    comm_allreduce(self->comm);
    return span->short_step_sums[STEP_SS];
}

void space_take_fraction(space *self, double fraction, double whole_slope) {
    const double ss = self->span.short_step_sums[STEP_SS];
    assert(fraction > 0 && fraction <= 1);
    if (fraction < 1) {
        two_loop_step(self, 0, fraction, NULL, fraction * sqrt(ss));
    }
    propose_short_step(self, fraction * fraction * ss, fraction * whole_slope);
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
