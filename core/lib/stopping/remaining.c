#include "stopping/remaining.h"

#include "space/span.h"
#include "stopping/noise.h"

#include <math.h>

/* A window is a few steps, and this fraction of all steps. */
enum { WINDOW_STEPS = 2 };
static const double WINDOW_FRACTION = 0.1;
/* Of the last window's fall: what is taken to be left, however fast the falls shrink. */
static const double LEAST_TAIL = 0.5;

/* f is mostly a constant if it is large, and moving x by its own size along the recent steps would
 * change it by this fraction. Only so much of that change may then be left. */
static const double SOFT_OF_F = 1e-2, LEFT_OF_SOFT = 1e-7;

static progress_mark last_window(const progress_log *log) {
    return progress_back(log, 0,
                         WINDOW_STEPS + (int64_t)(WINDOW_FRACTION * (double)log->now.steps));
}

/* Aitken's extrapolation: the sum of the falls to come, if they shrink from window to window as
 * they last did. The marks are not evenly spaced, so the earlier fall is taken pro rata. */
static double tail_of_falls(const progress_log *log, double noise) {
    const progress_mark middle = last_window(log);
    const int64_t steps = log->now.steps - middle.steps;
    const progress_mark start = progress_back(log, 0, 2 * steps);
    if (steps < WINDOW_STEPS || middle.steps - start.steps < steps) {
        return INFINITY;
    }
    const double last = middle.f - log->now.f;
    const double before =
        (start.f - middle.f) * (double)steps / (double)(middle.steps - start.steps);
    return last <= noise   ? 0
           : last < before ? last * fmax(last / (before - last), LEAST_TAIL)
                           : INFINITY;
}

/* The falls also shrink when a poor model stalls. ‖g‖²/2λ does not, which bounds what is left of a
 * quadratic; λ is the least curvature that the steps have shown. */
double remaining_fall(const evidence *known) {
    const progress_log *log = known->progress;
    const double gnorm = known->run->iterate.gnorm;
    const double noise = noise_or_rounding(known->run);
    return fmax(tail_of_falls(log, noise), log->ease * gnorm * gnorm) + noise;
}

bool remaining_is_under_constant(const evidence *known) {
    const progress_mark now = known->progress->now;
    if (fabs(now.f) <= LARGE_F) {
        return false;
    }
    const progress_mark then = last_window(known->progress);
    const double move = (now.path - then.path) / space_scaled_norm_of_x(known->run->space);
    const double soft = (then.f - now.f) / move / move;
    return soft < SOFT_OF_F * fabs(now.f) && remaining_fall(known) > LEFT_OF_SOFT * soft;
}
