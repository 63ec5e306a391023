/* The noise in f comes from the values of f alone, so that a wrong gradient cannot pass for it. */
#include "stopping/noise.h"

#include "stopping/probe.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { POINTS = 7, FIRST_ORDER = 3, LAST_ORDER = 4, MOST_WIDENINGS = 16, OFFSET_TRIES = 3 };
/* Spacings are relative changes of x. */
static const double DOUBLE_SPACING = 1e-14, SINGLE_SPACING = 1e-5, SPACING_GROWTH = 100;
static const double WIDEST_TRIED = 5e-4;
/* The spacing at which terms that are added to large offsets round afresh; and of f, the most that
 * is put down to that. */
static const double OFFSET_SPACING = 1e-7, OFFSET_NOISE = 1e-5;
/* Noise above this fraction of the run's height shows that f is a small difference of its terms. */
static const double CANCELLED = 1e-7;
static const double MEDIAN_SECOND_DIFFERENCE = 1.65; /* of unit Gaussian noise */

double noise_epsilon(const run_state *run) {
    return run->beyond_single ? DBL_EPSILON : FLT_EPSILON;
}

static double rounding(const run_state *run) { return noise_epsilon(run) * fabs(run->iterate.f); }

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

/* The largest power of two that divides every difference of the values, or 0 if they are equal. A
 * difference of large numbers comes in such steps. */
static double quantum(const double values[POINTS]) {
    double least = INFINITY;
    for (size_t i = 1; i < POINTS; i++) {
        const double gap = fabs(values[i] - values[0]);
        if (isnormal(gap)) {
            const double unit = ldexp(1, ilogb(gap) - (DBL_MANT_DIG - 1));
            least = unit > 0 ? fmin(least, ldexp(unit, __builtin_ctzll((uint64_t)(gap / unit))))
                             : least;
        }
    }
    return isfinite(least) ? least : 0;
}

/* Among the third differences. Noise makes several; a smooth shape or one kink makes one at most.
 */
static int sign_changes(const double values[POINTS]) {
    int changes = 0;
    double last = 0;
    for (size_t i = 0; i + 3 < POINTS; i++) {
        const double third = values[i + 3] - 3 * values[i + 2] + 3 * values[i + 1] - values[i];
        changes += (third > 0 && last < 0) || (third < 0 && last > 0);
        last = third;
    }
    return changes;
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

/* The points lie uphill, since a kink or an edge that has stopped the solver lies downhill. If
 * bounds leave that line no room, they lie inwards. */
typedef struct {
    run_state *run;
    probe_direction direction;
} noise_line;

static noise_line line_of(run_state *run) {
    const bool has_room =
        !run_has_bounds(run) || space_propose_probe(run->space, PROBE_DOWNHILL, 0);
    return (noise_line){run, has_room ? PROBE_DOWNHILL : PROBE_INWARDS};
}

static bool sample(noise_line line, double distance, probe_sample *taken) {
    const double t = line.direction == PROBE_DOWNHILL ? -distance : distance;
    return probe_along(line.run, line.direction, t, taken);
}

/* Close enough for the shape of f not to pass for noise, and wide enough for each point to be
 * rounded afresh: where f first responds, only a few of its roundings have changed. */
static double find_spacing(noise_line line) {
    double spacing = line.run->beyond_single ? DOUBLE_SPACING : SINGLE_SPACING;
    probe_sample next;
    while (spacing < WIDEST_TRIED && sample(line, spacing, &next) &&
           next.f == line.run->iterate.f) {
        spacing *= SPACING_GROWTH;
    }
    const bool barely = spacing > DOUBLE_SPACING && spacing < SINGLE_SPACING / 20;
    return barely ? spacing * SPACING_GROWTH : spacing;
}

/* The iterate is the first point, where its slope is known. `zigzags` says whether the deviation is
 * surely noise at the iterate: not the shape of f, nor the rounding of its rise further off. */
static bool measure_at_spacing(noise_line line, double spacing, run_noise *found, bool *zigzags) {
    run_state *run = line.run;
    const int known = line.direction == PROBE_DOWNHILL;
    double f[POINTS] = {run->iterate.f};
    double slopes[POINTS] = {space_line_slope(run->space)};
    for (int i = known; i < POINTS; i++) {
        probe_sample next;
        if (!sample(line, i * spacing, &next)) {
            return false;
        }
        f[i] = next.f;
        slopes[i] = next.slope;
    }
    const double least = fmax(rounding(run), quantum(f)) / 4;
    const double of_distance = DBL_EPSILON * fabs(f[POINTS - 1] - f[0]) / spacing;
    const int changes = sign_changes(f);
    *found = (run_noise){fmax(deviation(f), least), robust_deviation(slopes), run->iterate.f,
                         run->result->evaluations, false};
    *zigzags = changes >= 2 && found->f > 10 * of_distance;
    return true;
}

bool noise_is_current(const run_state *run) {
    return run->noise.evaluations > run->evaluations_reported;
}

bool noise_measure(run_state *run) {
    if (noise_is_current(run)) {
        return true;
    }
    const noise_line line = line_of(run);
    bool zigzags = false;
    return measure_at_spacing(line, find_spacing(line), &run->noise, &zigzags);
}

/* Noise can fail to zigzag by chance, so it gets several tries. */
bool noise_is_from_offsets(run_state *run) {
    if (!noise_measure(run) || run->noise.is_wide) {
        return false;
    }
    const noise_line line = line_of(run);
    run_noise wide;
    bool zigzags = false;
    bool is_notable = true;
    for (int k = 1; k <= OFFSET_TRIES && is_notable && !zigzags; k++) {
        is_notable = measure_at_spacing(line, sqrt(k) * OFFSET_SPACING, &wide, &zigzags) &&
                     wide.f > 10 * run->noise.f && wide.f < OFFSET_NOISE * fabs(run->iterate.f);
    }
    run->noise = is_notable && zigzags ? wide : run->noise;
    run->noise.is_wide = true;
    return is_notable && zigzags;
}

/* The least change that f makes, for one that has made none nearby. */
static double first_jump(noise_line line) {
    const double f = line.run->iterate.f;
    probe_sample next = {.f = f};
    double distance = WIDEST_TRIED;
    for (int k = 0; k < MOST_WIDENINGS && next.f == f; k++) {
        sample(line, distance *= SPACING_GROWTH, &next);
    }
    double jump = 0;
    for (int k = 0; k < MOST_WIDENINGS && next.f != f && isfinite(next.f); k++) {
        jump = fabs(next.f - f);
        sample(line, distance /= 4, &next);
    }
    return jump;
}

bool noise_is_from_cancellation(run_state *run, double height) {
    const noise_line line = line_of(run);
    run_noise wide;
    bool zigzags = false;
    const double largest = space_largest_x(run->space);
    const double shrinkage = largest > 0 ? space_largest_start(run->space) / largest : 1;
    if (!measure_at_spacing(line, WIDEST_TRIED * fmax(shrinkage, 1), &wide, &zigzags)) {
        return false;
    }
    wide.f = wide.f > rounding(run) / 4 ? wide.f : first_jump(line);
    const bool is_found = wide.f > 10 * run->noise.f && wide.f > CANCELLED * height;
    run->noise = is_found ? wide : run->noise;
    return is_found && !run->stopped;
}
