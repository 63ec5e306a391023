/* sᵀy is the mean curvature along a step. The cubic through f and the slopes at both ends gives
 * that at its end, where the next step starts, as sᵀy + θ. */
#ifndef SECANT_PAIRS_CUBIC_H
#define SECANT_PAIRS_CUBIC_H

#include <math.h>
#include <secant/plugin.h>

/* θ, or 0 if it is below rounding·|f| or within the measured noise. */
static inline double cubic_theta(const secant_trial *trial, double rounding) {
    const double theta = 6 * (trial->f - trial->f_new) + 3 * (trial->slope + trial->slope_new);
    return fabs(theta) > fmax(rounding * fabs(trial->f), 6 * trial->noise) ? theta : 0;
}

#endif
