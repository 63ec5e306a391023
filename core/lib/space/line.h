/* The entries of the direction d along which probes lie: see probes.h. */
#ifndef SECANT_SPACE_LINE_H
#define SECANT_SPACE_LINE_H

#include "linalg/small.h"
#include "space/private.h"

/* Σ|xᵢ| + |xᵢ − x₀ᵢ|, over this rank's variables. */
static inline double line_sum_sizes(const space *in, const double *x) {
    double sum = 0;
    for (size_t i = 0; i < in->n; i++) {
        sum += fabs(x[i]) + fabs(x[i] - in->start[i]);
    }
    return sum;
}

/* A variable at 0 has no size of its own, and takes the mean of the others' sizes and moves. */
static inline double line_size_of_zero(const space *in, double sum_of_sizes) {
    return sum_of_sizes > 0 ? sum_of_sizes / (double)in->slice.whole_n : 1;
}

/* The fractions follow the golden ratio: were they even, errors in different entries could cancel.
 */
static inline double line_size_of_move(probe_line *line, size_t i) {
    const space *in = line->in;
    const double x = line->x[i];
    if (x == 0 && line->size_of_zero == 0) {
        line->size_of_zero = line_size_of_zero(in, line_sum_sizes(in, line->x));
    }
    const double fraction =
        0.5 + 0x1p-33 * (double)(uint32_t)((in->slice.first + i + 1) * 2654435769U);
    return fraction * (x != 0 ? fabs(x) : line->size_of_zero);
}

/* Probes reach less than a tenth of d, so `room_factor` times the way to a bound stays short of it.
 * A variable that is nearer than `least_room` times its size would move only in its rounding. */
static inline double line_direction(probe_line *line, size_t i) {
    const double room_factor = 10;
    const double least_room = 1e-10;
    const box *bounds = &line->in->bounds;
    double size = line_size_of_move(line, i);
    if (box_exists(bounds)) {
        const double room = box_room(bounds, i, line->x[i]);
        size = room < least_room * size ? 0 : smaller_of(size, room_factor * room);
    }
    return -copysign(size, line->g[i]);
}

#endif
