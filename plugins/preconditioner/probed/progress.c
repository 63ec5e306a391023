#include "progress.h"

#include <math.h>

static const double ROUNDING_OF_F = 1e-13;

/* The interpolating cubic's curvature changes from end to end by 12 times the error of the
 * trapezoid rule. A step along which f is not convex, or not finite, counts as 1. */
static double bend(const secant_trial *trial) {
    const double sy = trial->slope_new - trial->slope;
    const double error = fabs(trial->f_new - trial->f - (trial->slope + trial->slope_new) / 2);
    const double beyond_rounding = error - ROUNDING_OF_F * fabs(trial->f);
    return beyond_rounding <= 0 ? 0 : sy > 0 ? fmin(12 * beyond_rounding / sy, 1) : 1;
}

void progress_note(progress *self, const secant_preconditioning *call) {
    self->least_gnorm = self->least_gnorm > 0 ? fmin(self->least_gnorm, call->gnorm) : call->gnorm;
    self->bends += call->trial ? bend(call->trial) : 0;
}

void progress_mark(progress *self, const secant_preconditioning *call) {
    self->evaluations = (double)call->evaluations;
    self->f = call->f;
    self->then_gnorm = self->least_gnorm;
    self->then_bends = self->bends;
}

pace progress_since_mark(const progress *self, const secant_preconditioning *call) {
    const double span = (double)call->evaluations - self->evaluations;
    return (pace){.f = (self->f - call->f) / span,
                  .gnorm = log(self->then_gnorm / self->least_gnorm) / span,
                  .bend = (self->bends - self->then_bends) / span};
}
