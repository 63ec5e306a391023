#include "run/stopping/slopes.h"

/* Sums are foreseen for this many iterations after the rule has asked for them. */
enum { FORESIGHT = 8 };

static double own_slope(probe_line *line) {
    double slope = 0;
    for (size_t i = 0; i < line->run->task.n; i++) {
        const double d = line_direction(line, i);
        slope += d != 0 ? line->g[i] * d : 0;
    }
    return slope;
}

/* The share of its size that the least hindered variable moves. */
static double own_widest_share(probe_line *line) {
    double share = 0;
    for (size_t i = 0; share < 1 && i < line->run->task.n; i++) {
        share = larger_of(share, fabs(line_direction(line, i)) / line_size_of_move(line, i));
    }
    return share;
}

static double own_descent(probe_line *line, double share) {
    double descent = 0;
    for (size_t i = 0; i < line->run->task.n; i++) {
        descent += box_fall(&line->run->bounds, i, line->x[i], line->g[i],
                            share * line_size_of_move(line, i));
    }
    return descent;
}

static double own_slope_over_run(const run_state *run, const double *x, const double *g) {
    double slope = 0;
    for (size_t i = 0; i < run->task.n; i++) {
        slope += box_fall(&run->bounds, i, x[i], g[i], fabs(x[i] - run->start[i]));
    }
    return slope;
}

static void add_sizes(run_state *run, const double *x, const double *g) {
    iterate_sums *sums = &run->sums;
    sums->sizes = line_sum_sizes(run, x);
    sums->over_run = own_slope_over_run(run, x, g);
    team_add(run->team, &sums->sizes, 1);
    team_add(run->team, &sums->over_run, 1);
    sums->known = KNOWN_SIZES;
}

/* The descent holds if some variable is unhindered, as one nearly always is. */
static void add_slopes(run_state *run, const double *x, const double *g) {
    iterate_sums *sums = &run->sums;
    probe_line line = {run, x, g, line_size_of_zero(run, sums->sizes)};
    sums->slope = own_slope(&line);
    team_add(run->team, &sums->slope, 1);
    if (box_exists(&run->bounds)) {
        sums->unhindered = own_widest_share(&line) >= 1;
        sums->descent = own_descent(&line, 1);
        team_add(run->team, &sums->unhindered, 1);
        team_add(run->team, &sums->descent, 1);
    }
    sums->known = KNOWN_SLOPES;
}

static const iterate_sums *team_sums(run_state *run, known_sums wanted) {
    iterate_sums *sums = &run->sums;
    sums->sizes_asked = run->rows;
    sums->slopes_asked = wanted == KNOWN_SLOPES ? run->rows : sums->slopes_asked;
    if (sums->known == KNOWN_NONE) {
        add_sizes(run, run->iterate.x, run->iterate.g);
        team_meet(run->team);
    }
    if (sums->known < wanted) {
        add_slopes(run, run->iterate.x, run->iterate.g);
    }
    if (wanted == KNOWN_SLOPES && run->team->waiting_count > 0) {
        team_meet(run->team);
    }
    return sums;
}

void slopes_foresee_sizes(run_state *run, const double *x, const double *g) {
    slopes_forget(run);
    if (run->careful && run->rows <= run->sums.sizes_asked + FORESIGHT) {
        add_sizes(run, x, g);
    }
}

void slopes_foresee_slopes(run_state *run, const double *x, const double *g) {
    const int64_t asked = run->sums.slopes_asked;
    if (run->sums.known == KNOWN_SIZES && asked > 0 && run->rows <= asked + FORESIGHT) {
        add_slopes(run, x, g);
    }
}

void slopes_forget(run_state *run) { run->sums.known = KNOWN_NONE; }

/* A rank cannot know whether another will meet a zero. */
probe_line slopes_line(run_state *run) {
    return (probe_line){run, run->iterate.x, run->iterate.g,
                        run->team ? line_size_of_zero(run, team_sums(run, KNOWN_SIZES)->sizes) : 0};
}

double probe_slope(run_state *run) {
    probe_line line = slopes_line(run);
    return run->team ? team_sums(run, KNOWN_SLOPES)->slope : own_slope(&line);
}

/* It is judged beside the line's curvature, so where the box shortens the whole line it shrinks
 * too, unless no variable can move at all. */
double probe_descent(run_state *run) {
    if (!box_exists(&run->bounds)) {
        return -probe_slope(run);
    }
    if (run->team && team_sums(run, KNOWN_SLOPES)->unhindered > 0) {
        return run->sums.descent;
    }
    probe_line line = slopes_line(run);
    const double share = team_max(run->team, own_widest_share(&line));
    return team_total(run->team, own_descent(&line, share > 0 ? share : 1));
}

double slope_over_run(run_state *run) {
    return run->team ? team_sums(run, KNOWN_SIZES)->over_run
                     : own_slope_over_run(run, run->iterate.x, run->iterate.g);
}

bool slopes_x_may_pass(run_state *run, double size) {
    return !run->team || team_sums(run, KNOWN_SIZES)->sizes > size;
}
