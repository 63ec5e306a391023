/* The points beside the iterate that the stopping rules evaluate. They use the trial's vectors. */
#include "space/line.h"

typedef double (*direction_entry)(probe_line *line, size_t i);

static double off_bounds(probe_line *line, size_t i) {
    const box *bounds = &line->in->bounds;
    const double x = line->x[i];
    const double g = line->g[i];
    if (g == 0 || !isfinite(g) || box_room_downhill(bounds, i, x, g) > 0) {
        return 0;
    }
    return copysign(fmin(line_size_of_move(line, i), box_room_downhill(bounds, i, x, -g)), g);
}

/* This and the next are inlined with each of the two directions. */
static inline bool move_along(space *self, direction_entry along, double t) {
    probe_line line = slopes_line(self);
    bool moves = false;
    for (size_t i = 0; i < self->n; i++) {
        const double d = along(&line, i);
        moves |= d != 0;
        self->x_trial[i] = box_clamp(&self->bounds, i, line.x[i] + t * d);
    }
    self->probe_line = line;
    return comm_any(self->comm, moves);
}

static inline void measure_along(space *self, direction_entry along) {
    probe_line line = self->probe_line;
    probe_slopes found = {0};
    for (size_t i = 0; i < self->n; i++) {
        const double d = along(&line, i);
        if (d != 0) {
            found.slope += self->g_trial[i] * d;
            found.change += fabs((self->g_trial[i] - line.g[i]) * d);
        }
    }
    self->probe = found;
    comm_defer_sum(self->comm, &self->probe.slope, 1);
    comm_sum(self->comm, &self->probe.change, 1);
}

static void measure_downhill(space *self) { measure_along(self, line_direction); }
static void measure_off_bounds(space *self) { measure_along(self, off_bounds); }

bool space_propose_probe(space *self, probe_direction direction, double t) {
    const bool is_downhill = direction == PROBE_DOWNHILL;
    self->candidate = (space_candidate){self->x_trial, self->g_trial};
    self->measure = is_downhill ? measure_downhill : measure_off_bounds;
    return is_downhill ? move_along(self, line_direction, t) : move_along(self, off_bounds, t);
}

probe_slopes space_probe_slopes(const space *self) { return self->probe; }
