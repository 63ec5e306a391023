/* The noise in f comes from the values of f alone, so that a wrong gradient cannot pass for it. */
#include "stopping/noise.h"

#include "stopping/probe.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { POINTS = 7, FIRST_ORDER = 3, LAST_ORDER = 4 };
/* Spacings are relative changes of x. */
static const double DOUBLE_SPACING = 1e-14, SINGLE_SPACING = 1e-5, SPACING_GROWTH = 100;
static const double WIDEST_TRIED = 5e-4;
static const double MEDIAN_SECOND_DIFFERENCE = 1.65; /* of unit Gaussian noise */

static double rounding(const run_state *run) {
    return (run->beyond_single ? DBL_EPSILON : FLT_EPSILON) * fabs(run->iterate.f);
}

double noise_or_rounding(const run_state *run) { return fmax(run_noise_band(run), rounding(run)); }

/* After Moré and Wild's ECnoise: high differences of evenly spaced values hold little but their
 * noise, whose variance those of order k multiply by (2k)!/k!². Overwrites the values. */
static double deviation(double values[POINTS]) {
    double least = INFINITY;
    double gain = 1;
    for (size_t order = 1; order <= LAST_ORDER; order++) {
        const size_t count = POINTS - order;
        double norm = 0;
        for (size_t i = 0; i < count; i++) {
            values[i] = values[i + 1] - values[i];
            norm = hypot(norm, values[i]);
        }
        gain *= 2 * (2 * (double)order - 1) / (double)order;
        least = order >= FIRST_ORDER ? fmin(least, norm / sqrt(gain * (double)count)) : least;
    }
    return isfinite(least) ? least : 0;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* By the median second difference, which the jump of a slope at a kink does not move. */
static double robust_deviation(const double values[POINTS]) {
    double sizes[POINTS - 2];
    for (size_t i = 0; i < POINTS - 2; i++) {
        const double size = fabs(values[i] - 2 * values[i + 1] + values[i + 2]);
        sizes[i] = isfinite(size) ? size : 0;
    }
    qsort(sizes, POINTS - 2, sizeof *sizes, ascending);
    return sizes[(POINTS - 2) / 2] / MEDIAN_SECOND_DIFFERENCE;
}

/* Close enough for the shape of f not to pass for noise, and wide enough for each point to be
 * rounded afresh: where f first responds, only a few of its roundings have changed. */
static double find_spacing(run_state *run) {
    double spacing = run->beyond_single ? DOUBLE_SPACING : SINGLE_SPACING;
    probe_sample next;
    while (spacing < WIDEST_TRIED && probe_at(run, -spacing, &next) && next.f == run->iterate.f) {
        spacing *= SPACING_GROWTH;
    }
    const bool barely = spacing > DOUBLE_SPACING && spacing < SINGLE_SPACING / 20;
    return barely ? spacing * SPACING_GROWTH : spacing;
}

/* The points lie uphill, since a kink or an edge that has stopped the solver lies downhill. */
bool noise_measure(run_state *run) {
    if (run->noise.evaluations > run->evaluations_reported) {
        return true;
    }
    double f[POINTS] = {run->iterate.f};
    double slopes[POINTS] = {space_line_slope(run->space)};
    const double spacing = find_spacing(run);
    for (int i = 1; i < POINTS; i++) {
        probe_sample next;
        if (!probe_at(run, -i * spacing, &next)) {
            return false;
        }
        f[i] = next.f;
        slopes[i] = next.slope;
    }
    run->noise = (run_noise){fmax(deviation(f), rounding(run) / 4), robust_deviation(slopes),
                             run->iterate.f, run->result->evaluations};
    return true;
}
