/* Which probes are taken, and what they must show. */
#include "measure.h"
#include "turn.h"

/* The columns that are probed lie at the golden sections of x, which are inside most grids. If a
 * node has up to four unknowns, or six, they are those of its first and of its last. */
static const double FIRST_PLACE = 0.381966, SECOND_PLACE = 0.618034;
enum { UNKNOWNS = 12, OFF_THE_EDGE = 5, MOST_CORNERS = 3 };

/* A long step loses fewer digits, and costs a quadratic nothing. */
static const double LONG_STEP = 1e-3;

static const double MOST_ASYMMETRY = 0.5, CURVATURE_FACTOR = 10, EXACT_FIT = 1e-6;

static prober prober_of(const turn *self) {
    const double step = self->options[PROBED_STEP];
    const bool is_long = self->plan->is_quadratic || self->call->has_noisy_g;
    return (prober){.context = self->context,
                    .call = self->call,
                    .relative_step = is_long ? fmax(step, LONG_STEP) : step,
                    .x = self->work,
                    .change = self->work + self->context->n,
                    .count = &self->plan->probes};
}

static bool probe_at(const turn *self, double place, size_t unknown, column *out) {
    const prober probes = prober_of(self);
    const size_t n = self->context->n, near = (size_t)(place * (double)n);
    const size_t index = near / UNKNOWNS * UNKNOWNS + unknown;
    return measure_column(&probes, index < n ? index : near, out);
}

static bool set_pattern(const turn *self, const column *first, const column *second) {
    stencil found;
    if (!stencil_from_columns(&found, first, second)) {
        return false;
    }
    self->plan->pattern = found;
    return true;
}

/* A diagonal is left to the scaling, which learns it at no cost. */
bool search_stencil(const turn *self) {
    column first, second;
    return probe_at(self, FIRST_PLACE, 0, &first) && first.count > 1 && column_may_repeat(&first) &&
           probe_at(self, SECOND_PLACE, UNKNOWNS - 1, &second) &&
           set_pattern(self, &first, &second);
}

/* A corner shows the couplings across periodic edges, and leads to the next corner. If the unknowns
 * are stored field by field, it also shows those between the first field and the last. */
void search_corners(const turn *self) {
    const prober probes = prober_of(self);
    column corner;
    size_t index = 0;
    for (int k = 0; k < MOST_CORNERS && (k == 0 || index > 0); k++) {
        index = measure_column(&probes, index, &corner)
                    ? stencil_widen(&self->plan->pattern, &corner)
                    : 0;
    }
}

static step_fit fit(const turn *self) {
    return last_step_fit(&self->state->step, &self->state->matrix, self->work);
}

bool search_repeated_hessian(const turn *self) {
    const prober probes = prober_of(self);
    column model;
    if (!probe_at(self, FIRST_PLACE, OFF_THE_EDGE, &model) || !column_may_repeat(&model) ||
        !set_pattern(self, &model, &model) || !use_make_matrix(self)) {
        return false;
    }
    hessian_repeat(&self->state->matrix, &model);
    return measure_diagonal(&probes, &self->state->matrix) && fit(self).error < EXACT_FIT;
}

bool search_hessian(const turn *self) {
    const prober probes = prober_of(self);
    double asymmetry = NAN;
    if (!measure_hessian(&probes, &self->state->matrix, &asymmetry)) {
        return false;
    }
    const double curvature = fit(self).curvature;
    return asymmetry <= MOST_ASYMMETRY && curvature > 1 / CURVATURE_FACTOR &&
           curvature < CURVATURE_FACTOR;
}
