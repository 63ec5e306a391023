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

static double inwards(probe_line *line, size_t i) {
    const box *bounds = &line->in->bounds;
    const double below = line->x[i] - box_lower(bounds, i);
    const double above = box_upper(bounds, i) - line->x[i];
    const double size = fmin(line_size_of_move(line, i), fmax(below, above));
    return !isfinite(line->g[i]) ? 0 : above >= below ? size : -size;
}

static double to_zero(probe_line *line, size_t i) {
    const double x = line->x[i];
    const double room = box_room_downhill(&line->in->bounds, i, x, x);
    const bool is_sent = line->g[i] != 0 && (line->g[i] > 0) == (x > 0) && room > 2 * fabs(x);
    return is_sent && fabs(x) < line->tiny ? -x : 0;
}

static const direction_entry rare_directions[] = {
    [PROBE_OFF_BOUNDS] = off_bounds, [PROBE_INWARDS] = inwards, [PROBE_TO_ZERO] = to_zero};

/* This and the next are inlined with the usual direction. */
static inline bool move_along(space *self, direction_entry along, double t) {
    probe_line line = self->probe_line;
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
static void measure_rare(space *self) {
    measure_along(self, rare_directions[self->probe_direction]);
}

bool space_propose_probe(space *self, probe_direction direction, double t) {
    const double tiny_fraction = 1e-6;
    self->probe_direction = direction;
    self->probe_line = slopes_line(self);
    self->candidate = (space_candidate){self->x_trial, self->g_trial};
    self->measure = direction == PROBE_DOWNHILL ? measure_downhill : measure_rare;
    if (direction == PROBE_TO_ZERO) {
        const double largest = space_largest_x(self);
        self->probe_line.tiny = tiny_fraction * fmax(largest, space_largest_start(self));
    }
    return direction == PROBE_DOWNHILL ? move_along(self, line_direction, t)
                                       : move_along(self, rare_directions[direction], t);
}

probe_slopes space_probe_slopes(const space *self) { return self->probe; }
