/* The quasi-Newton step p = −B⁻¹g, cut back to a fraction t and projected onto the box, and what
 * the model says of it without its eigenvectors. */
#include "linalg/rounding.h"
#include "linalg/small.h"
#include "step/private.h"

#include <math.h>
#include <string.h>

/* B is positive definite, so gᵀp = −gᵀB⁻¹g < 0, unless cancellation has spoilt the step. */
static bool is_sound(newton_step whole) {
    return isnormal(whole.ghg) && whole.ghg > 0 && isnormal(whole.length * whole.length) &&
           fabs(whole.slope + whole.ghg) <= SLOPE_ROUNDING * whole.ghg;
}

bool cut_try(step_maker *self, double radius, double least_share, secant_step *step) {
    const newton_step whole = model_solve(self->model);
    const double t = is_sound(whole) ? secant_cut_fraction(whole.length, radius, least_share) : 0;
    if (!(t > 0)) {
        return false;
    }
    self->cut = (cut_step){whole, t, t * t * whole.ghg};
    space_take_fraction(self->run->space, t, whole.slope);
    step->decrease = t * whole.ghg - self->cut.sbs / 2;
    step->norm = t < 1 ? radius : whole.length;
    step->sigma = t < 1 ? NAN : 0;
    return true;
}

/* What bounds take off a step is rough, and so has a high curvature, as the newest y has. */
static double rough_curvature(const step_maker *self) {
    const secant_run *view = &self->run->view;
    const double scale = larger_of(view->zeta, view->zeta_c);
    if (history_count(self->history) == 0) {
        return scale;
    }
    const pair_products newest = history_newest(self->history);
    return larger_of(scale, history_weights(self->history)[0] * newest.yy / newest.sy);
}

/* For s = tp + d, sᵀBs = t²·gᵀB⁻¹g − 2t·gᵀd + dᵀBd, of which only the last term is unknown. By
 * Cauchy and Schwarz, sᵀBs is at least (gᵀs)²/gᵀB⁻¹g. */
void cut_estimate(step_maker *self) {
    const trial_products *trial = self->trial;
    const double t = self->cut.fraction;
    const double ghg = self->cut.whole.ghg;
    const double curvature = rough_curvature(self);
    const double sum = -t * (t * ghg + 2 * trial->slope) + curvature * trial->cut_off;
    self->cut.sbs =
        larger_of(trial->slope / ghg * trial->slope, smaller_of(sum, curvature * trial->ss));
    self->whole.step.decrease = -trial->slope - self->cut.sbs / 2;
    self->whole.step.norm = sqrt(trial->ss);
}

void cut_move_to(step_maker *self, double fraction) {
    self->cut.fraction = fraction;
    space_take_fraction(self->run->space, fraction, self->cut.whole.slope);
    cut_estimate(self);
}

/* B takes tp to −tg. For a step that bounds have stopped, a multiple of s makes up its sᵀBs. */
step_image cut_times_model(const step_maker *self, size_t pairs) {
    const trial_products *trial = self->trial;
    const double t = self->cut.fraction;
    memset(self->image, 0, 2 * pairs * sizeof *self->image);
    self->image[2 * pairs] = -t;
    return (step_image){self->image,
                        trial->stopped > 0 ? (self->cut.sbs + t * trial->slope) / trial->ss : 0};
}
