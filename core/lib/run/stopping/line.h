/* The line x + t·d on which probes lie. Each dᵢ is between a half and the whole of |xᵢ|, and points
 * downhill. So t is a relative change of x, and derivatives by t are in the units of f. Near a
 * bound dᵢ is shorter, so that both sides of the line lie in the box. */
#ifndef SECANT_RUN_STOPPING_LINE_H
#define SECANT_RUN_STOPPING_LINE_H

#include "linalg/small.h"
#include "run/run.h"

#include <math.h>

/* Finding the size for zeros takes a pass, which most iterates do not need. */
typedef struct {
    const run_state *run;
    const double *x, *g;
    double size_of_zero; /* 0 until a zero is met */
} probe_line;

/* Σ|xᵢ| + |xᵢ − x₀ᵢ|, over this rank's variables. */
static inline double line_sum_sizes(const run_state *run, const double *x) {
    double sum = 0;
    for (size_t i = 0; i < run->task.n; i++) {
        sum += fabs(x[i]) + fabs(x[i] - run->start[i]);
    }
    return sum;
}

/* A variable at 0 has no size of its own, and takes the mean of the others' sizes and moves. */
static inline double line_size_of_zero(const run_state *run, double sum_of_sizes) {
    return sum_of_sizes > 0 ? sum_of_sizes / (double)run->slice.whole_n : 1;
}

/* The shares follow the golden ratio: were they even, errors in different entries could cancel. */
static inline double line_size_of_move(probe_line *line, size_t i) {
    const run_state *run = line->run;
    const double x = line->x[i];
    if (x == 0 && line->size_of_zero == 0) {
        line->size_of_zero = line_size_of_zero(run, line_sum_sizes(run, line->x));
    }
    const double share =
        0.5 + 0x1p-33 * (double)(uint32_t)((run->slice.first + i + 1) * 2654435769U);
    return share * (x != 0 ? fabs(x) : line->size_of_zero);
}

/* Probes reach less than a tenth of d, so `room_factor` times the way to a bound stays short of it.
 * A variable that is nearer than `least_room` times its size would move only in its rounding. */
static inline double line_direction(probe_line *line, size_t i) {
    const double room_factor = 10;
    const double least_room = 1e-10;
    const box *bounds = &line->run->bounds;
    double size = line_size_of_move(line, i);
    if (box_exists(bounds)) {
        const double room = box_room(bounds, i, line->x[i]);
        size = room < least_room * size ? 0 : smaller_of(size, room_factor * room);
    }
    return -copysign(size, line->g[i]);
}

#endif
