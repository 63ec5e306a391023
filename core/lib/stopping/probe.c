#include "stopping/probe.h"

#include <math.h>

bool probe_evaluate(run_state *run, double *f) {
    return run_evaluations_left(run) > 1 ? run_evaluate(run, f) : run_stop_at_evaluations(run);
}

bool probe_along(run_state *run, probe_direction direction, double t, probe_sample *taken) {
    *taken = (probe_sample){.f = run->iterate.f};
    if (!space_propose_probe(run->space, direction, t)) {
        return true;
    }
    if (!probe_evaluate(run, &taken->f)) {
        return false;
    }
    const probe_slopes found = space_probe_slopes(run->space);
    taken->slope = found.slope;
    taken->change = found.change;
    return true;
}

bool probe_at(run_state *run, double t, probe_sample *taken) {
    return probe_along(run, PROBE_DOWNHILL, t, taken);
}

bool probe_sides(run_state *run, double reach, probe_result *found) {
    probe_sample behind;
    probe_sample ahead;
    if (!probe_at(run, -reach, &behind) || !probe_at(run, reach, &ahead)) {
        return false;
    }
    const double f = run->iterate.f;
    const double slope = space_line_slope(run->space);
    const double mean = (ahead.slope + behind.slope) / 2;
    const double rise = ahead.slope - behind.slope;
    const double by_simpson = (mean + 2 * slope) / 3;
    *found = (probe_result){.reach = reach,
                            .ahead = ahead,
                            .descent = space_line_descent(run->space),
                            .mean = mean,
                            .rise = rise,
                            .bend = 2 * fabs(mean - slope),
                            .curvature = fmin(behind.change, ahead.change) / reach,
                            .slope_error = (ahead.f - behind.f) / (2 * reach) - by_simpson,
                            .rise_error = ((ahead.f - f) + (behind.f - f)) / reach - rise / 2};
    return true;
}
