#include "stopping/careful.h"

#include "stopping/noise.h"
#include "stopping/settled.h"

#include <inttypes.h>
#include <math.h>

enum {
    PATIENCE = 20,       /* iterations, and a quarter of the run, in which progress is looked for */
    LEAST_STALL = 200,   /* iterations, in which a solver may recover, or give up by itself */
    EDGE_MEMORY = 40,    /* evaluations, for which one outside the domain explains a stall */
    NOISY_REJECTIONS = 3 /* in a row, which may be the work of noise */
};

/* Progress is slow below these shares of the run's height and of the slope, and none below the
 * third, of f. */
static const double SLOW_OF_RUN = 4e-6, SLOW_OF_SLOPE = 1e-2, ROUNDING = 1e-15;

/* How far x, and f or g, must grow for f to count as unbounded; less, once the solver is stuck. */
static const double RUNAWAY_X = 1e20, RUNAWAY_VALUES = 1e100, STUCK_X = 1e8, STUCK_F = 1e3;

static evidence evidence_of(run_state *run) {
    return (evidence){run, &run->careful->progress, &run->careful->last.probe};
}

/* So that a run makes a number of probes that is logarithmic in its length. */
static int64_t some_time_later(const careful_rule *rule) {
    return 3 + rule->progress.now.iterations * 5 / 4;
}

static bool examine(run_state *run) {
    const evidence known = evidence_of(run);
    run->careful->next_examination = some_time_later(run->careful);
    return examine_iterate(run, 1e-5 * least_height(&known), &run->careful->last);
}

static bool meets_relative_test(const run_state *run) {
    return run->iterate.gnorm <= run_tolerance(run);
}

static void blame_gradient(run_state *run, secant_status status) {
    run_stop(run, status, "the values of f near x contradict the gradient; test it with %s",
             run_gradient_check(run));
}

static void succeed(run_state *run) {
    if (examine_refutes_bounds(run)) {
        blame_gradient(run, SECANT_STALLED);
        return;
    }
    if (!meets_relative_test(run)) {
        run_stop(run, SECANT_AT_PRECISION,
                 "x is a minimiser as far as the noise in f (%.2g) and g, and the rounding of x, "
                 "can show; ‖g‖ = %.3g does not reach the tolerance %.3g",
                 run->noise.f, run->iterate.gnorm, run_tolerance(run));
        return;
    }
    run_stop(run, SECANT_CONVERGED, "‖g‖ = %.3g is within the tolerance %.3g, and %s",
             run->iterate.gnorm, run_tolerance(run),
             run->careful->progress.now.steps > 0
                 ? "f has settled"
                 : "values nearby show that the start is a minimiser");
}

/* Against sizes of at least 1, since a start near a maximum at 0 can grow by any factor. */
static double growth_of_x(const run_state *run) {
    const double size_at_start = fmax(space_largest_start(run->space), 1);
    return space_largest_x(run->space) / size_at_start;
}

static double depth_of_f(const run_state *run) {
    return -run->iterate.f / fmax(fabs(run->careful->progress.first.f), 1);
}

static void call_unbounded(run_state *run) {
    run_stop(run, SECANT_UNBOUNDED,
             "f seems unbounded below: it has fallen to %.3g, with entries of x up to %.3g, and "
             "has not levelled off; check its sign, and that every variable is held by some term",
             run->iterate.f, space_largest_x(run->space));
}

static void name_the_obstacle(run_state *run, secant_status solvers_status) {
    const evidence known = evidence_of(run);
    const ground_kind ground = run->careful->last.ground;
    const bool was_outside =
        run->last_outside > 0 && run->result->evaluations - run->last_outside < EDGE_MEMORY;
    if (growth_of_x(run) > STUCK_X && depth_of_f(run) > STUCK_F) {
        call_unbounded(run);
    } else if (ground == GROUND_WRONG_GRADIENT) {
        blame_gradient(run, solvers_status);
    } else if (ground == GROUND_EDGE || was_outside) {
        run_stop(run, solvers_status, AT_EDGE_OF_DOMAIN);
    } else if (gain_is_hidden(&known) && run->noise.f > 1e3 * ROUNDING * fabs(run->iterate.f)) {
        run_stop(run, SECANT_STALLED,
                 "noise of %.2g in f hides further progress, with ‖g‖ = %.3g; compute f more "
                 "precisely, or rescale the variables",
                 run->noise.f, run->iterate.gnorm);
    } else if (ground == GROUND_KINK) {
        run_stop(run, SECANT_STALLED,
                 "progress has stopped where the gradient jumps, as at a kink, with ‖g‖ = %.3g; x "
                 "may be near a minimiser, but only a smooth f can show it",
                 run->iterate.gnorm);
    }
}

/* Returns whether the run goes on. */
static bool succeed_if_at_precision(run_state *run) {
    const evidence known = evidence_of(run);
    if (noise_measure(run) && examine(run) && run->careful->last.ground == GROUND_SMOOTH &&
        settled_within_noise(&known)) {
        succeed(run);
    }
    return !run->stopped;
}

void careful_judge_stuck(run_state *run, secant_status solvers_status) {
    if (succeed_if_at_precision(run) && examine_closely(run, &run->careful->last)) {
        name_the_obstacle(run, solvers_status);
    }
}

/* The cheap tests come first, with the last probe standing in for a new one. */
static void test_for_success(run_state *run) {
    const careful_rule *rule = run->careful;
    const evidence known = evidence_of(run);
    const bool due = rule->progress.now.iterations >= rule->next_examination;
    if (!settled_for_run(&known) || !(due || settled_for_point(&known)) || !examine(run) ||
        !settled_for_point(&known)) {
        return;
    }
    if (rule->last.ground == GROUND_WRONG_GRADIENT) {
        blame_gradient(run, SECANT_STALLED);
    } else if (rule->last.ground == GROUND_SMOOTH) {
        succeed(run);
    }
}

/* The radius rule gets the estimate, and can go on by the slopes where f shows nothing. Noise
 * above rounding is measured whenever it is in the way. */
static void test_for_noise(run_state *run) {
    careful_rule *rule = run->careful;
    const progress_log *log = &rule->progress;
    const bool notable = run->noise.f > 100 * ROUNDING * fabs(run->noise.f_there);
    if (log->rejections == NOISY_REJECTIONS && log->now.steps > 0 &&
        (notable || log->now.iterations >= rule->next_noise)) {
        rule->next_noise = some_time_later(rule);
        noise_measure(run);
    }
}

static void test_for_runaway(run_state *run) {
    careful_rule *rule = run->careful;
    const double fall = progress_whole_fall(&rule->progress);
    if (run->iterate.f >= 0 || fall <= 1.1 * rule->fall_at_last_look) {
        return;
    }
    rule->fall_at_last_look = fall;
    const double growth = fmax(depth_of_f(run), run->iterate.gnorm / fmax(run->first_gnorm, 1));
    if ((growth > RUNAWAY_VALUES ||
         (space_x_may_pass(run->space, RUNAWAY_X) && growth_of_x(run) > RUNAWAY_X)) &&
        space_slope_over_run(run->space) > 1e-3 * fall) {
        call_unbounded(run);
    }
}

static bool is_on_rough_ground(run_state *run) {
    examination *last = &run->careful->last;
    return examine(run) && examine_closely(run, last) && last->ground != GROUND_SMOOTH;
}

/* No stall is declared while f tests as smooth, since plateaus end. */
static void test_for_stall(run_state *run) {
    careful_rule *rule = run->careful;
    const evidence known = evidence_of(run);
    const progress_mark now = rule->progress.now;
    const int64_t patience = PATIENCE + now.iterations / 4;
    if (now.iterations < patience || now.iterations < rule->next_review) {
        return;
    }
    const progress_mark then = progress_back(&rule->progress, patience, 0);
    const double fall = then.f - now.f;
    const double nothing =
        fmax(run_noise_band(run), ROUNDING * fmax(fabs(now.f), least_height(&known)));
    if (now.gnorm < then.gnorm / 2 || fall > fmax(SLOW_OF_RUN * run_height(&known), nothing)) {
        return;
    }
    rule->next_review = now.iterations + patience / 4;
    if (now.iterations < LEAST_STALL) {
        if (fall <= nothing) {
            succeed_if_at_precision(run);
        }
    } else if (fall <= nothing) {
        careful_judge_stuck(run, SECANT_STALLED);
        run_stop(run, SECANT_STALLED,
                 "f has not fallen in %" PRId64
                 " iterations, with ‖g‖ = %.3g: f has a kink here, or "
                 "is too ill-conditioned; rescale the variables, or raise memory",
                 now.iterations - then.iterations, run->iterate.gnorm);
    } else if (fall <= SLOW_OF_SLOPE * space_line_descent(run->space) && is_on_rough_ground(run)) {
        careful_judge_stuck(run, SECANT_STALLED);
    }
}

static void judge_flat_start(run_state *run) {
    const double largest = space_largest_gradient(run->space);
    if (largest > 0) {
        run_stop(
            run, SECANT_STALLED,
            "the entries of g, at most %.3g, are too small to square; multiply f by a constant",
            largest);
    } else if (examine_refutes_bounds(run)) {
        blame_gradient(run, SECANT_STALLED);
    } else {
        run_stop(run, SECANT_CONVERGED, "%s = 0; " ONLY_G_WAS_TESTED,
                 run_has_bounds(run) ? "the projected gradient" : "g");
    }
}

void careful_judge(run_state *run, const secant_iteration *row) {
    progress_note(&run->careful->progress, row);
    if (run->rows == 0 && row->gnorm == 0) {
        judge_flat_start(run);
    } else if (row->accepted && meets_relative_test(run)) {
        test_for_success(run);
    } else if (!row->accepted) {
        test_for_noise(run);
    }
    if (!run->stopped) {
        test_for_runaway(run);
    }
    if (!run->stopped) {
        test_for_stall(run);
    }
}
