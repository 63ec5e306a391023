/* What a run must reach to count as solved, and what it costs if it does not. Reports and `secant
 * tune` share these. */
#ifndef SECANT_ANALYSIS_TARGET_H
#define SECANT_ANALYSIS_TARGET_H

#include <math.h>

/* The accuracy of a comparison at equal f that names none. */
#define USUAL_TAU 1e-6

/* Moré and Wild's f* + τ(f₀ − f*). */
static inline double target_f(double first, double least, double tau) {
    const double descent = first - least;
    return isfinite(descent) ? least + tau * descent : (1 - tau) * least + tau * first;
}

/* The tolerance of the stopping rule `relative`. */
static inline double target_gnorm(double first, double gtol) { return gtol * fmax(first, 1); }

/* What a failure costs: its limit, but no less than either run of the pair spent. */
static inline double failure_charge(double limit, double spent, double spent_by_other) {
    return fmax(isfinite(limit) ? limit : NAN, fmax(spent, spent_by_other));
}

#endif
