/* The ways to a trial point, and what the model says of the step to it. */
#include "linalg/rounding.h"
#include "linalg/small.h"
#include "step/private.h"

#include <assert.h>
#include <math.h>

step_maker *step_create(arena *memory, run_state *run, history *pairs, model *matrix) {
    enum { ARRAYS = 7 };
    const size_t columns = 2 * run->memory + 1;
    step_maker *self = arena_take(memory, 1, sizeof *self);
    double *room = arena_doubles(memory, ARRAYS * columns);
    if (memory->failed) {
        return NULL;
    }
    *self = (step_maker){.run = run,
                         .history = pairs,
                         .model = matrix,
                         .trial = space_trial(run->space),
                         .whole = {{.z = room}, room + columns},
                         .inner = {{.z = room + 2 * columns}, room + 3 * columns},
                         .shift = room + 4 * columns,
                         .scratch = room + 5 * columns,
                         .image = room + 6 * columns};
    step_forget_last(self);
    return self;
}

bool step_propose(step_maker *self, double last_sigma) {
    return subproblem_solve(self, last_sigma) && projection_refine(self);
}

bool step_along_gradient(step_maker *self, double length, double gnorm) {
    secant_step *step = &self->whole.step;
    assert(history_count(self->history) == 0);
    if (!(self->spectrum = model_spectrum(self->model))) {
        return false;
    }
    step->z[0] = -length;
    step->norm = length;
    step->decrease = length * (gnorm - length / 2);
    spectrum_expand(self->spectrum, step->z, self->whole.coefficients);
    projection_project(self);
    return true;
}

void step_end(step_maker *self, const secant_trial *trial, secant_verdict *verdict) {
    if (!isnan(self->leap.radius_before) && (!verdict->accept || verdict->rho < self->leap.share)) {
        verdict->accept = false;
        verdict->radius = fmin(verdict->radius, self->leap.radius_before);
    }
    step_forget_last(self);
    if (verdict->accept) {
        self->last = (last_step){trial->f, trial->step_norm, trial->slope, trial->slope_new};
    }
}

void step_forget_last(step_maker *self) {
    self->last = (last_step){NAN, NAN, NAN, NAN};
    self->leap.radius_before = NAN;
}

void step_carry(step_maker *self, named_fields *fields) {
    if (self->run->plugins[SECANT_PROJECTION]->sees_every_step && named_has(fields, "last.f")) {
        named_real(fields, "last.f", &self->last.f);
        named_real(fields, "last.length", &self->last.length);
        named_real(fields, "last.slope", &self->last.slope);
        named_real(fields, "last.slope_new", &self->last.slope_new);
    }
}

const secant_step *step_taken(const step_maker *self) { return &self->whole.step; }

bool step_took_loops(const step_maker *self) { return !self->spectrum; }

bool step_foresees_spectrum(const step_maker *self) { return self->spectrum || self->cuts_none; }

/* For a step that may have left the span of V, Bs is taken as ζᶜs plus a vector within it. */
static double image_along_s(const step_maker *self) {
    return self->trial->leaves_span ? self->spectrum->lambda[self->spectrum->view.rank] : 0;
}

/* That vector, in the spectrum's coordinates. */
static const double *image_within_span(const step_maker *self) {
    const secant_model *view = &self->spectrum->view;
    const double of_s = image_along_s(self);
    for (size_t i = 0; i < view->dimension; i++) {
        self->scratch[i] = (view->lambda[i] - of_s) * self->whole.step.z[i];
    }
    return self->scratch;
}

double step_curvature(const step_maker *self) {
    if (!self->spectrum) {
        return self->cut.sbs;
    }
    return small_dot(self->spectrum->view.dimension, self->whole.step.z, image_within_span(self)) +
           image_along_s(self) * self->trial->ss;
}

step_image step_times_model(const step_maker *self, size_t pairs) {
    if (!self->spectrum) {
        return cut_times_model(self, pairs);
    }
    spectrum_expand(self->spectrum, image_within_span(self), self->image);
    return (step_image){self->image, image_along_s(self)};
}

secant_candidate step_candidate(const step_maker *self) {
    const trial_products *pair = self->trial;
    assert(self->spectrum);
    const double sbs = step_curvature(self);
    const step_image bs = step_times_model(self, history_count(self->history));
    const double *within = image_within_span(self);
    const double rr = pair->yy - 2 * history_product_with_y(self->history, bs.coefficients) +
                      small_dot(self->spectrum->view.dimension, within, within) +
                      bs.of_s * (2 * (sbs - pair->sy) - bs.of_s * pair->ss);
    const bool lost = !(rr > RESIDUAL_ROUNDING * pair->yy);
    return (secant_candidate){sizeof(secant_candidate),  pair->ss,     pair->sy, pair->yy,
                              lost ? 0 : pair->sy - sbs, lost ? 0 : rr};
}
