#include "run/stopping/probe.h"

#include "linalg/small.h"

#include <math.h>

/* A variable at 0 has no size of its own, and takes the mean of the others' sizes and moves. */
static double size_for_zeros(const run_state *run) {
    const double *x = run->iterate.x;
    double sum = 0;
    for (size_t i = 0; i < run->task.n; i++) {
        sum += fabs(x[i]) + fabs(x[i] - run->start[i]);
    }
    return sum > 0 ? sum / (double)run->task.n : 1;
}

/* Finding the size for zeros takes a pass, which most iterates do not need. */
typedef struct {
    const run_state *run;
    double size_of_zero; /* 0 until a zero is met */
} probe_line;

/* Probes reach less than a tenth of d, so this many times the way to a bound stays short of it. A
 * variable that is nearer than the second share of its size would move only in its rounding. */
static const double ROOM_FACTOR = 10, LEAST_ROOM = 1e-10;

/* The shares follow the golden ratio: were they even, errors in different entries could cancel. */
static inline double size_of_move(probe_line *line, size_t i) {
    const double x = line->run->iterate.x[i];
    if (x == 0 && line->size_of_zero == 0) {
        line->size_of_zero = size_for_zeros(line->run);
    }
    const double share = 0.5 + 0x1p-33 * (double)(uint32_t)((i + 1) * 2654435769U);
    return share * (x != 0 ? fabs(x) : line->size_of_zero);
}

static inline double direction(probe_line *line, size_t i) {
    const run_state *run = line->run;
    double size = size_of_move(line, i);
    if (box_exists(&run->bounds)) {
        const double room = box_room(&run->bounds, i, run->iterate.x[i]);
        size = room < LEAST_ROOM * size ? 0 : smaller_of(size, ROOM_FACTOR * room);
    }
    return -copysign(size, run->iterate.g[i]);
}

double probe_slope(const run_state *run) {
    probe_line line = {run, 0};
    double slope = 0;
    for (size_t i = 0; i < run->task.n; i++) {
        const double d = direction(&line, i);
        slope += d != 0 ? run->iterate.g[i] * d : 0;
    }
    return slope;
}

/* The share of its size that the least hindered variable moves, or 1 if none can. */
static double widest_share(probe_line *line) {
    double share = 0;
    for (size_t i = 0; share < 1 && i < line->run->task.n; i++) {
        share = larger_of(share, fabs(direction(line, i)) / size_of_move(line, i));
    }
    return share > 0 ? share : 1;
}

/* It is judged beside the line's curvature, so where the box shortens the whole line it shrinks
 * too. */
double probe_descent(const run_state *run) {
    if (!box_exists(&run->bounds)) {
        return -probe_slope(run);
    }
    const run_point *at = &run->iterate;
    probe_line line = {run, 0};
    const double share = widest_share(&line);
    double descent = 0;
    for (size_t i = 0; i < run->task.n; i++) {
        descent += box_fall(&run->bounds, i, at->x[i], at->g[i], share * size_of_move(&line, i));
    }
    return descent;
}

/* Inlined with each of its two directions. */
static inline bool probe_along(run_state *run, double (*along)(probe_line *, size_t), double t,
                               probe_sample *taken) {
    const run_point *at = &run->iterate;
    probe_line line = {run, 0};
    bool moves = false;
    for (size_t i = 0; i < run->task.n; i++) {
        const double d = along(&line, i);
        moves |= d != 0;
        at->spare_x[i] = box_clamp(&run->bounds, i, at->x[i] + t * d);
    }
    *taken = (probe_sample){.f = at->f};
    if (moves && !run_evaluate(run, at->spare_x, &taken->f, at->spare_g)) {
        return false;
    }
    for (size_t i = 0; i < run->task.n; i++) {
        const double d = along(&line, i);
        if (d != 0) {
            taken->slope += at->spare_g[i] * d;
            taken->change += fabs((at->spare_g[i] - at->g[i]) * d);
        }
    }
    return true;
}

bool probe_at(run_state *run, double t, probe_sample *taken) {
    return probe_along(run, direction, t, taken);
}

static double off_bounds(probe_line *line, size_t i) {
    const run_state *run = line->run;
    const double x = run->iterate.x[i];
    const double g = run->iterate.g[i];
    if (g == 0 || !isfinite(g) || box_room_downhill(&run->bounds, i, x, g) > 0) {
        return 0;
    }
    return copysign(fmin(size_of_move(line, i), box_room_downhill(&run->bounds, i, x, -g)), g);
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
