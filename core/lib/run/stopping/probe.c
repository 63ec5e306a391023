#include "run/stopping/probe.h"

#include <math.h>

/* Inlined with each of its two directions. */
static inline bool probe_along(run_state *run, double (*along)(probe_line *, size_t), double t,
                               probe_sample *taken) {
    const run_point *at = &run->iterate;
    probe_line line = slopes_line(run);
    bool moves = false;
    for (size_t i = 0; i < run->task.n; i++) {
        const double d = along(&line, i);
        moves |= d != 0;
        at->spare_x[i] = box_clamp(&run->bounds, i, at->x[i] + t * d);
    }
    *taken = (probe_sample){.f = at->f};
    if (!team_any(run->team, moves)) {
        return true;
    }
    if (!run_begin_evaluation(run, at->spare_x, &taken->f, at->spare_g)) {
        return false;
    }
    for (size_t i = 0; i < run->task.n; i++) {
        const double d = along(&line, i);
        if (d != 0) {
            taken->slope += at->spare_g[i] * d;
            taken->change += fabs((at->spare_g[i] - at->g[i]) * d);
        }
    }
    team_add(run->team, &taken->slope, 1);
    team_sum(run->team, &taken->change, 1);
    return run_end_evaluation(run, &taken->f);
}

bool probe_at(run_state *run, double t, probe_sample *taken) {
    return probe_along(run, line_direction, t, taken);
}

static double off_bounds(probe_line *line, size_t i) {
    const run_state *run = line->run;
    const double x = run->iterate.x[i];
    const double g = run->iterate.g[i];
    if (g == 0 || !isfinite(g) || box_room_downhill(&run->bounds, i, x, g) > 0) {
        return 0;
    }
    return copysign(fmin(line_size_of_move(line, i), box_room_downhill(&run->bounds, i, x, -g)), g);
}

bool probe_off_bounds(run_state *run, double t, probe_sample *taken) {
    return probe_along(run, off_bounds, t, taken);
}

bool probe_sides(run_state *run, double reach, probe_result *found) {
    probe_sample behind;
    probe_sample ahead;
    if (!probe_at(run, -reach, &behind) || !probe_at(run, reach, &ahead)) {
        return false;
    }
    const double f = run->iterate.f;
    const double slope = probe_slope(run);
    const double mean = (ahead.slope + behind.slope) / 2;
    const double rise = ahead.slope - behind.slope;
    const double by_simpson = (mean + 2 * slope) / 3;
    *found = (probe_result){.reach = reach,
                            .ahead = ahead,
                            .descent = box_exists(&run->bounds) ? probe_descent(run) : -slope,
                            .mean = mean,
                            .rise = rise,
                            .bend = 2 * fabs(mean - slope),
                            .curvature = fmin(behind.change, ahead.change) / reach,
                            .slope_error = (ahead.f - behind.f) / (2 * reach) - by_simpson,
                            .rise_error = ((ahead.f - f) + (behind.f - f)) / reach - rise / 2};
    return true;
}
