#include "transform/noise.h"

#include "transform/draws.h"

#include <float.h>
#include <glib.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

bool noise_is_in(const problem_transform *transform) {
    return transform->of[TRANSFORM_RELATIVE_NOISE] > 0 || transform->of[TRANSFORM_NOISE] > 0 ||
           transform->of[TRANSFORM_DIGITS] > 0;
}

/* Many times as fast as printing. Returns false unless it is sure to give the same: the power of
 * ten must be exact, and the value not near a tie. */
static bool round_by_scaling(double value, int digits, double *rounded) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const int decimals = digits - 1 - (int)floor(log10(fabs(value)));
    if (abs(decimals) >= (int)G_N_ELEMENTS(tens)) {
        return false;
    }
    const double power = tens[abs(decimals)];
    const double scaled = decimals >= 0 ? value * power : value / power;
    const double whole = nearbyint(scaled);
    *rounded = decimals >= 0 ? whole / power : whole * power;
    return fabs(scaled) >= tens[digits - 1] &&
           fabs(scaled - whole) < 0.5 - DBL_EPSILON * fabs(scaled);
}

static double round_to_digits(double value, int digits) {
    double rounded = value;
    if (value == 0 || !isfinite(value) || round_by_scaling(value, digits, &rounded)) {
        return rounded;
    }
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_snprintf(text, sizeof text, "%.*e", digits - 1, value);
    return strtod(text, NULL);
}

static double disturb(const problem_transform *transform, const gsl_rng *relative,
                      const gsl_rng *absolute, double value) {
    const double *of = transform->of;
    if (of[TRANSFORM_RELATIVE_NOISE] > 0) {
        value *= 1 + gsl_ran_gaussian_ratio_method(relative, of[TRANSFORM_RELATIVE_NOISE]);
    }
    if (of[TRANSFORM_NOISE] > 0) {
        value += gsl_ran_gaussian_ratio_method(absolute, of[TRANSFORM_NOISE]);
    }
    return of[TRANSFORM_DIGITS] > 0 ? round_to_digits(value, (int)of[TRANSFORM_DIGITS]) : value;
}

void noise_add(const problem_transform *transform, uint64_t seed, double *f, size_t n, double *g) {
    draws streams[2];
    const gsl_rng *relative = draws_start(&streams[0], seed, TRANSFORM_RELATIVE_NOISE);
    const gsl_rng *absolute = draws_start(&streams[1], seed, TRANSFORM_NOISE);
    *f = disturb(transform, relative, absolute, *f);
    for (size_t i = 0; i < n; i++) {
        g[i] = disturb(transform, relative, absolute, g[i]);
    }
}
