#include "stopping/doubt.h"

#include "space/span.h"
#include "stopping/newton.h"

#include <math.h>

enum { FEW_VARIABLES = 8, STEPS_A_VARIABLE = 10 };

/* The test costs n evaluations, so these signs must be stronger as n grows: by a factor of n². */
static const double CONDITION = 1e4, SPREAD = 1e3;
/* Of the whole fall: less curvature than this is that of a minimiser at infinity. */
static const double FLAT = 1e-6;
/* Of the same: an f below this leaves a fit no valley that matters. */
static const double VANISHED = 1e-20;

/* In the steps of the recent fall: x moves by this much of its norm, g keeps this much of its own,
 * and f changes by less than this much of itself. */
static const double DRIFT_OF_X = 3e-3, DRIFT_OF_G = 1e-2, DRIFT_OF_F = 1e-3;

/* ‖g‖ has risen in so many steps in a row, to this many times its least. */
enum { RISES = 2 };
static const double RISEN = 10;

static double variables(const evidence *known) { return (double)known->run->variables.whole_n; }

bool doubt_is_cheap_to_settle(const evidence *known) {
    const double steps = (double)known->progress->now.steps;
    return variables(known) <=
           fmin(fmax(FEW_VARIABLES, steps / STEPS_A_VARIABLE), NEWTON_MOST_VARIABLES);
}

/* ‖g₀‖²/(f₀ − f) is at most twice the largest eigenvalue of a quadratic, and a step's fall over its
 * ‖g‖² at most half the inverse of the least. */
static bool is_ill_conditioned(const evidence *known) {
    const progress_log *log = known->progress;
    const double fall = progress_whole_fall(log);
    const double condition = log->first.gnorm / fall * log->first.gnorm * log->ease;
    return condition > CONDITION * pow(variables(known), 2);
}

/* Separable classes also have steep walls, beside a way along which f only vanishes further. */
static bool has_walls(const evidence *known) {
    return known->probe->curvature > FLAT * progress_whole_fall(known->progress) &&
           fabs(known->run->iterate.f) > VANISHED * capped_fall(known);
}

/* A variable that is far below the others may have been too soft to move. */
static bool has_idle_variable(const evidence *known) {
    return space_spread_of_sizes(known->run->space) * SPREAD * pow(variables(known), 2) < 1;
}

static bool drifts(const evidence *known) {
    const progress_mark now = known->progress->now;
    const progress_mark then = window_start(known);
    return now.gnorm > DRIFT_OF_G * then.gnorm && then.f - now.f < DRIFT_OF_F * fabs(now.f) &&
           now.path - then.path > DRIFT_OF_X * space_scaled_norm_of_x(known->run->space);
}

/* Steps that lengthen along a valley climb its walls, long before f shows their gain. */
static bool accelerates(const evidence *known) {
    const progress_log *log = known->progress;
    return log->rises >= RISES && known->run->iterate.gnorm > RISEN * log->now.gnorm;
}

bool doubt_is_raised(const evidence *known) {
    return doubt_is_cheap_to_settle(known) ||
           (known->progress->now.steps > 0 &&
            ((is_ill_conditioned(known) && has_walls(known)) || has_idle_variable(known) ||
             drifts(known) || accelerates(known)));
}

/* Only a Newton test moves an idle variable, so without one there is nothing to wait for. */
bool doubt_spoils_estimate(const evidence *known) {
    return accelerates(known) || is_ill_conditioned(known) ||
           (variables(known) <= NEWTON_MOST_VARIABLES && has_idle_variable(known));
}

bool doubt_needs_more_steps(const evidence *known) {
    return variables(known) > NEWTON_MOST_VARIABLES &&
           (accelerates(known) || (fabs(known->run->iterate.f) > LARGE_F && drifts(known)));
}
