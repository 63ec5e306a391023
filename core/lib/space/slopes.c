/* Sums over the iterate and its gradient, which take no evaluation. Near its end a run asks for
 * them in every iteration, so ranks let them ride on the reductions that they make anyway. */
#include "space/line.h"

/* Sums are foreseen for this many iterations after a rule has asked for them. */
enum { FORESIGHT = 8 };

void space_expect_tests(space *self, bool along_line, double tolerance) {
    self->sums.sizes_foreseen = along_line ? FORESIGHT : 0;
    self->sums.tolerance = tolerance;
}

static double own_largest_gradient(const space *self, const double *x, const double *g) {
    return has_bounds(self) ? box_measure(&self->bounds, x, g).largest
                            : largest_magnitude(self->n, g);
}

double space_largest_gradient(space *self) {
    return comm_max(self->comm, own_largest_gradient(self, self->iterate.x, self->iterate.g));
}

double space_largest_x(space *self) {
    return comm_max(self->comm, largest_magnitude(self->n, self->iterate.x));
}

double space_largest_start(space *self) {
    return comm_max(self->comm, largest_magnitude(self->n, self->start));
}

double space_spread_of_sizes(space *self) {
    const double *x = self->iterate.x;
    const double *g = self->iterate.g;
    double least = INFINITY;
    double greatest = 0;
    for (size_t i = 0; i < self->n; i++) {
        const double size = larger_of(fabs(x[i]), fabs(x[i] - self->start[i]));
        const bool could_move = g[i] != 0 && box_room_downhill(&self->bounds, i, x[i], g[i]) > 0;
        least = could_move ? smaller_of(least, size) : least;
        greatest = larger_of(greatest, size);
    }
    least = -comm_max(self->comm, -least);
    return least / comm_max(self->comm, greatest);
}

double space_spread_of_moves(space *self) {
    const double *x = self->iterate.x;
    double least = INFINITY;
    double greatest = 0;
    for (size_t i = 0; i < self->n; i++) {
        const double way = fabs(x[i] - self->start[i]);
        const double move = way > 0 ? way / larger_of(fabs(x[i]), fabs(self->start[i])) : 0;
        least = box_room(&self->bounds, i, x[i]) > 0 ? smaller_of(least, move) : least;
        greatest = larger_of(greatest, move);
    }
    least = -comm_max(self->comm, -least);
    return least / comm_max(self->comm, greatest);
}

double space_moved_fraction(space *self) {
    double sums[2] = {0}; /* of those that have stayed, and moved */
    for (size_t i = 0; i < self->n; i++) {
        if (box_lower(&self->bounds, i) < box_upper(&self->bounds, i)) {
            sums[self->iterate.x[i] != self->start[i]] += fabs(self->iterate.g[i]);
        }
    }
    comm_sum(self->comm, sums, 2);
    return sums[1] / (sums[0] + sums[1]);
}

bool space_is_steep(const space *self) { return self->sums.steep > 0; }

static double own_slope(probe_line *line) {
    double slope = 0;
    for (size_t i = 0; i < line->in->n; i++) {
        const double d = line_direction(line, i);
        slope += d != 0 ? line->g[i] * d : 0;
    }
    return slope;
}

/* The fraction of its size that the least hindered variable moves. */
static double own_widest_fraction(probe_line *line) {
    double fraction = 0;
    for (size_t i = 0; fraction < 1 && i < line->in->n; i++) {
        fraction = larger_of(fraction, fabs(line_direction(line, i)) / line_size_of_move(line, i));
    }
    return fraction;
}

static double own_descent(probe_line *line, double fraction) {
    double descent = 0;
    for (size_t i = 0; i < line->in->n; i++) {
        descent += box_fall(&line->in->bounds, i, line->x[i], line->g[i],
                            fraction * line_size_of_move(line, i));
    }
    return descent;
}

static double own_slope_over_run(const space *self, const double *x, const double *g) {
    double slope = 0;
    for (size_t i = 0; i < self->n; i++) {
        slope += box_fall(&self->bounds, i, x[i], g[i], fabs(x[i] - self->start[i]));
    }
    return slope;
}

static void add_sizes(space *self, const double *x, const double *g) {
    iterate_sums *sums = &self->sums;
    sums->sizes = line_sum_sizes(self, x);
    sums->over_run = own_slope_over_run(self, x, g);
    comm_defer_sum(self->comm, &sums->sizes, 1);
    comm_defer_sum(self->comm, &sums->over_run, 1);
    sums->known = KNOWN_SIZES;
}

/* The descent holds if some variable is unhindered, as one nearly always is. */
static void add_slopes(space *self, const double *x, const double *g) {
    iterate_sums *sums = &self->sums;
    probe_line line = {self, x, g, line_size_of_zero(self, sums->sizes), 0};
    sums->slope = own_slope(&line);
    comm_defer_sum(self->comm, &sums->slope, 1);
    if (has_bounds(self)) {
        sums->unhindered = own_widest_fraction(&line) >= 1;
        sums->descent = own_descent(&line, 1);
        comm_defer_sum(self->comm, &sums->unhindered, 1);
        comm_defer_sum(self->comm, &sums->descent, 1);
    }
    sums->known = KNOWN_SLOPES;
}

static const iterate_sums *shared_sizes(space *self) {
    iterate_sums *sums = &self->sums;
    sums->sizes_foreseen = FORESIGHT;
    if (sums->known == KNOWN_NONE) {
        add_sizes(self, self->iterate.x, self->iterate.g);
        comm_allreduce(self->comm);
    }
    return sums;
}

static const iterate_sums *shared_slopes(space *self) {
    iterate_sums *sums = &self->sums;
    sums->slopes_foreseen = FORESIGHT;
    if (shared_sizes(self)->known < KNOWN_SLOPES) {
        add_slopes(self, self->iterate.x, self->iterate.g);
    }
    if (self->comm->waiting_count > 0) {
        comm_allreduce(self->comm);
    }
    return sums;
}

void slopes_forget(space *self) { self->sums.known = KNOWN_NONE; }

void slopes_foresee_sizes(space *self) {
    iterate_sums *sums = &self->sums;
    const double *x = self->x_trial;
    const double *g = self->whole_g_trial;
    sums->steep = isfinite(sums->tolerance) && own_largest_gradient(self, x, g) > sums->tolerance;
    comm_defer_sum(self->comm, &sums->steep, 1);
    slopes_forget(self);
    if (sums->sizes_foreseen > 0) {
        add_sizes(self, x, g);
    }
}

void slopes_foresee_slopes(space *self) {
    if (self->sums.known == KNOWN_SIZES && self->sums.slopes_foreseen > 0) {
        add_slopes(self, self->x_trial, self->whole_g_trial);
    }
}

/* After a rejection, the iterate is one that has failed the test of ‖g‖∞ before. */
void slopes_end_trial(space *self, bool accepted) {
    iterate_sums *sums = &self->sums;
    sums->sizes_foreseen -= sums->sizes_foreseen > 0;
    sums->slopes_foreseen -= sums->slopes_foreseen > 0;
    if (!accepted || !self->comm) {
        sums->steep = !accepted;
        slopes_forget(self);
    }
}

/* A rank cannot know whether another will meet a zero. */
probe_line slopes_line(space *self) {
    return (probe_line){self, self->iterate.x, self->iterate.g,
                        self->comm ? line_size_of_zero(self, shared_sizes(self)->sizes) : 0, 0};
}

double space_line_slope(space *self) {
    if (self->comm) {
        return shared_slopes(self)->slope;
    }
    if (self->sums.known != KNOWN_SLOPES) {
        probe_line line = slopes_line(self);
        self->sums.slope = own_slope(&line);
        self->sums.known = KNOWN_SLOPES;
    }
    return self->sums.slope;
}

/* It is judged beside the line's curvature, so where the box shortens the whole line it shrinks
 * too, unless no variable can move at all. */
double space_line_descent(space *self) {
    if (!has_bounds(self)) {
        return -space_line_slope(self);
    }
    if (self->comm && shared_slopes(self)->unhindered > 0) {
        return self->sums.descent;
    }
    probe_line line = slopes_line(self);
    const double fraction = comm_max(self->comm, own_widest_fraction(&line));
    return comm_total(self->comm, own_descent(&line, fraction > 0 ? fraction : 1));
}

double space_slope_over_run(space *self) {
    return self->comm ? shared_sizes(self)->over_run
                      : own_slope_over_run(self, self->iterate.x, self->iterate.g);
}

bool space_x_may_pass(space *self, double size) {
    return !self->comm || shared_sizes(self)->sizes > size;
}
