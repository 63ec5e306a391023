#include "stopping/examine.h"

#include "stopping/noise.h"

#include <math.h>

/* Near enough for f to be almost quadratic; further where noise would hide what there is to see. */
static const double REACH = 1e-4, REACH_IN_NOISE = 1e-2, NOTABLE_NOISE = 1e-10;
static const double LEAST_REACH = 1e-13;
/* As shares of the curvature and of the slope. Errors so small, as those of finite differences,
 * hardly move the minimiser. */
static const double HARMLESS_OF_CURVATURE = 1e-6, HARMLESS_OF_SLOPE = 1e-2;

/* The way down from a maximum ends once f has fallen by this many times its noise. */
static const double CLEAR_FALL = 1e3;
enum { MOST_EXTENSIONS = 40 };

/* The error that noise puts into a slope from values of f so far apart. */
static double blur(const run_state *run, double gap) { return noise_or_rounding(run) / gap; }

static bool is_inside(const probe_result *probe) { return isfinite(probe->slope_error); }

/* Simpson's rule may be off by the bend of the slopes, which also covers a kink. */
static bool agrees(const run_state *run, const probe_result *probe, double negligible) {
    const double harmless =
        HARMLESS_OF_CURVATURE * probe->curvature + HARMLESS_OF_SLOPE * probe->descent;
    return is_inside(probe) && fabs(probe->slope_error) <= probe->bend + blur(run, probe->reach) +
                                                               3 * run->noise.slope +
                                                               fmax(harmless, negligible);
}

/* The error of a wrong gradient stays as the reach shrinks; that of a coarse probe goes. */
static bool persists(const run_state *run, const probe_result *wide, const probe_result *narrow) {
    return is_inside(wide) && fabs(narrow->slope_error - wide->slope_error) <=
                                  0.1 * fabs(wide->slope_error) + blur(run, narrow->reach);
}

bool examine_is_quadratic(const run_state *run, const probe_result *probe) {
    return fabs(probe->rise_error) <= 0.05 * fabs(probe->rise) + 4 * blur(run, probe->reach);
}

/* The slope by g over that by f, just past the probe's far side; NaN where they agree. Over so
 * short a gap the mean slope lies between those at its ends, whatever the shape of f. */
static double factor_beyond(run_state *run, const probe_result *probe) {
    const double gap = probe->reach / 8;
    probe_sample beyond;
    if (!probe_at(run, probe->reach + gap, &beyond)) {
        return NAN;
    }
    const double by_f = (beyond.f - probe->ahead.f) / gap;
    const double by_g = (beyond.slope + probe->ahead.slope) / 2;
    const double allowed = fabs(beyond.slope - probe->ahead.slope) +
                           HARMLESS_OF_SLOPE * fabs(by_g) + blur(run, gap) + 3 * run->noise.slope;
    return fabs(by_f - by_g) > allowed ? by_g / by_f : NAN;
}

/* A multiple of the gradient is 0 at the minimiser too, and shows only in the curvature. */
static bool is_a_multiple(run_state *run, const probe_result *probe) {
    const double factor = examine_is_quadratic(run, probe) ? NAN : factor_beyond(run, probe);
    probe_result wider;
    return !isnan(factor) && noise_measure(run) && probe_sides(run, 3 * probe->reach, &wider) &&
           fabs(factor_beyond(run, &wider) - factor) <= 0.1 * fabs(factor);
}

bool examine_iterate(run_state *run, double negligible, examination *found) {
    probe_result *probe = &found->probe;
    const bool noisy = noise_or_rounding(run) > NOTABLE_NOISE * fabs(run->iterate.f);
    if (!probe_sides(run, noisy ? REACH_IN_NOISE : REACH, probe) ||
        (is_inside(probe) && !agrees(run, probe, negligible) && !noise_measure(run))) {
        return false;
    }
    while (!agrees(run, probe, negligible)) {
        const probe_result wide = *probe;
        if (wide.reach < LEAST_REACH) {
            found->ground = is_inside(&wide) ? GROUND_KINK : GROUND_EDGE;
            return true;
        }
        if (!probe_sides(run, wide.reach / (is_inside(&wide) ? 10 : 1000), probe)) {
            return false;
        }
        if (persists(run, &wide, probe)) {
            *found = (examination){GROUND_WRONG_GRADIENT, wide};
            return true;
        }
    }
    found->ground = is_a_multiple(run, probe) ? GROUND_WRONG_GRADIENT : GROUND_SMOOTH;
    return !run->stopped;
}

/* The line's probes change each variable by a fraction of itself, so they never meet a kink at 0.
 * Halfway there the slope is still the same, and beyond 0 it has jumped. */
bool examine_zeros(run_state *run, examination *found) {
    probe_sample halfway;
    probe_sample beyond;
    if (probe_along(run, PROBE_TO_ZERO, 0.5, &halfway) && halfway.change < -0.01 * halfway.slope &&
        probe_along(run, PROBE_TO_ZERO, 2, &beyond) && isfinite(beyond.f) &&
        beyond.change > -0.5 * halfway.slope) {
        found->ground = GROUND_KINK_AT_ZERO;
    }
    return !run->stopped;
}

/* On smooth ground the rise of the slope shrinks with the reach. Across a kink it stays. */
bool examine_closely(run_state *run, examination *found) {
    probe_result narrow;
    if (found->ground != GROUND_SMOOTH || !probe_sides(run, found->probe.reach / 1000, &narrow)) {
        return !run->stopped;
    }
    if (narrow.rise > fmax(0.03 * fabs(found->probe.rise), 0.1 * narrow.descent)) {
        found->ground = GROUND_KINK;
    } else if (is_inside(&narrow) && !agrees(run, &narrow, narrow.descent / 2) &&
               blur(run, narrow.reach) < 0.01 * narrow.descent && !noise_is_from_offsets(run)) {
        found->ground = GROUND_WRONG_GRADIENT;
    }
    return !run->stopped;
}

bool examine_refutes_bounds(run_state *run) {
    probe_sample inside;
    if (run->iterate.active == 0 || !probe_along(run, PROBE_OFF_BOUNDS, REACH, &inside)) {
        return false;
    }
    const double fall = run->iterate.f - inside.f;
    const bool suspect = inside.slope > 0 && fall > noise_or_rounding(run);
    return suspect && noise_measure(run) && fall > 4 * noise_or_rounding(run);
}

/* The probes grow beyond their usual reach only while g says that f is concave. */
double examine_descend_from_top(run_state *run, const probe_result *probe) {
    const double start = run->iterate.f;
    if (!(probe->rise < -6 * run->noise.slope)) {
        return NAN;
    }
    probe_sample last = probe->ahead;
    double t = probe->reach;
    for (int k = 0; k < MOST_EXTENSIONS && start - last.f < CLEAR_FALL * noise_or_rounding(run);
         k++) {
        const double slope = last.slope;
        if (!probe_at(run, t *= 10, &last) || !(last.slope < slope && isfinite(last.f))) {
            return NAN;
        }
    }
    const bool is_last = t > probe->reach || probe_at(run, t, &last);
    return is_last && start - last.f >= CLEAR_FALL * noise_or_rounding(run) ? last.f : NAN;
}
