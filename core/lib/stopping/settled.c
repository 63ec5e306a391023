#include "stopping/settled.h"

#include "stopping/examine.h"

#include <float.h>
#include <math.h>

/* The recent fall is that of the last few steps, and this share of all steps. */
enum { WINDOW_STEPS = 4, BRIEF_STEPS = 2 };
static const double WINDOW_SHARE = 0.2;

static const double FALL_OF_RUN = 3e-8, SLOPE_OF_RUN = 1e-4;
static const double FALL_OF_POINT = 1e-8, SLOPE_OF_POINT = 1e-5, MOST_SLOPE_OF_F = 1e-2;
/* A slope this small beside the height needs no window: the last step has hit the minimiser. */
static const double EXACT = 1e-12;

/* The one fixed scale. It only makes a test stricter, where a far start has made the run tall. */
static const double MOST_HEIGHT = 100;

/* What counts as f = 0: early in a run, and where the solver can do no more. */
static const double ZERO_EARLY = 1e-14, ZERO_STUCK = 5e-7;

/* A short window can miss the slow way along a valley, so the tests start strict. They ease with
 * the fourth power of the steps, as the window becomes good evidence by itself. */
typedef struct {
    double first_step, most;
} easing;

static const easing FALL_EASING = {200, 1e5}, ZERO_EASING = {12, 5e7};

static double ease(const evidence *known, easing how) {
    const double age = (double)known->progress->now.steps / how.first_step;
    return fmin(fmax(age * age * age * age, 1), how.most);
}

static double size_of_f(const evidence *known) { return fabs(known->run->iterate.f); }

double run_height(const evidence *known) {
    return fmax(progress_whole_fall(known->progress), size_of_f(known));
}

static double within_run(const evidence *known, double height) {
    return fmin(fmin(height, progress_whole_fall(known->progress)), MOST_HEIGHT);
}

double capped_fall(const evidence *known) { return within_run(known, INFINITY); }

double least_height(const evidence *known) { return 1e-10 * capped_fall(known); }

static double curvature(const evidence *known) {
    return fmax(known->probe->curvature, least_height(known));
}

double zero_level(const evidence *known) {
    return ZERO_EARLY * within_run(known, curvature(known));
}

double negligible_fall(const evidence *known) {
    return FALL_OF_POINT * fmin(curvature(known), size_of_f(known)) + zero_level(known);
}

progress_mark window_start(const evidence *known) {
    const progress_log *log = known->progress;
    const int64_t steps = WINDOW_STEPS + (int64_t)(WINDOW_SHARE * (double)log->now.steps);
    return progress_back(log, 0, known->is_brief ? BRIEF_STEPS : steps);
}

static double recent_fall(const evidence *known) {
    return fmax(window_start(known).f - known->progress->now.f - run_noise_band(known->run), 0);
}

/* An f whose least value is 0 never settles in its own digits. `height` is what it has to vanish
 * beside, and `gain` what its slope promises, which shows an f that is only passing through 0. */
static bool is_zero(const evidence *known, double share, double height, double fall, double gain) {
    const double level = share * within_run(known, height);
    const double f = size_of_f(known);
    /* Far below the level there is no need to wait for the window; a loose gtol waits less. */
    const double gtol = fmin(fmax(known->run->settings[KEY_GTOL], 1e-5), 1e-2);
    return f <= level && gain <= 10 * level && (fall <= level || f <= gtol * gtol * level);
}

static double zero_share(const evidence *known) { return ZERO_EARLY * ease(known, ZERO_EASING); }

bool counts_as_zero(const evidence *known) {
    return is_zero(known, zero_share(known), curvature(known), 0, 0);
}

bool settled_for_run(const evidence *known) {
    const double height = run_height(known);
    const double fall = recent_fall(known);
    if (is_zero(known, zero_share(known), height, fall, 0)) {
        return true;
    }
    if (fall <= FALL_OF_RUN * height) {
        return space_slope_over_run(known->run->space) <= SLOPE_OF_RUN * height;
    }
    return known->run->iterate.gnorm <= EXACT * known->run->first_gnorm &&
           space_slope_over_run(known->run->space) <= EXACT * height;
}

/* Twice the fall to the minimiser of the probe's parabola. */
static double promised_gain(const evidence *known, double descent) {
    return descent > 0 ? descent * (descent / curvature(known)) : 0;
}

/* Whether the probe's line has its minimiser near, with no more than `level` to be had there. */
static bool is_flat(const evidence *known, double descent, double level) {
    return descent <= level && descent * known->probe->reach <= 5 * known->probe->rise;
}

/* The curvature is that of the walls of a valley, and says little about the way along it. */
static double descent_tolerance(const evidence *known, double height) {
    return fmin(SLOPE_OF_POINT * sqrt(curvature(known)) * sqrt(height), MOST_SLOPE_OF_F * height);
}

/* With no step to go by, the probe must show a plain bowl, and the iterate at its bottom. */
static bool settled_at_start(const evidence *known, double descent) {
    const double f = size_of_f(known);
    const double bowl = curvature(known);
    const bool at_bottom = descent <= descent_tolerance(known, fmin(bowl, f)) ||
                           (f <= EXACT * bowl && descent <= sqrt(EXACT) * bowl);
    return is_flat(known, descent,
                   fmax(EXACT * fmin(f, MOST_HEIGHT), run_noise_band(known->run))) ||
           (at_bottom && known->probe->rise > 0 && examine_is_quadratic(known->run, known->probe));
}

bool settled_for_point(const evidence *known) {
    const double descent = space_line_descent(known->run->space);
    if (known->progress->now.steps == 0) {
        return settled_at_start(known, descent);
    }
    const double f = size_of_f(known);
    const double height = fmin(curvature(known), f);
    const double fall = recent_fall(known);
    const double eased = ease(known, FALL_EASING);
    const double allowance = fall <= eased * FALL_OF_POINT * height ? eased : sqrt(EXACT);
    return descent <= allowance * descent_tolerance(known, height) ||
           is_zero(known, zero_share(known), curvature(known), fall,
                   promised_gain(known, descent)) ||
           is_flat(known, descent, EXACT * within_run(known, f));
}

bool settled_exactly(const evidence *known) {
    const double descent = space_line_descent(known->run->space);
    const double f = size_of_f(known);
    return descent <= EXACT * within_run(known, f) ||
           is_zero(known, ZERO_EARLY, INFINITY, INFINITY, descent);
}

/* At the tip of a cone the slopes on the two sides cancel, though none is small. */
static bool is_tip_of_cone(const probe_result *probe) {
    return fabs(probe->mean) < 1e-6 * probe->bend && probe->rise_error > 0;
}

bool gain_is_hidden(const evidence *known) {
    return promised_gain(known, known->probe->descent) <= 2 * run_noise_band(known->run);
}

/* In a close fit f is small, and its noise shows how precisely its terms are computed. A slope is
 * noise too if an error of that size in x explains it. */
static bool is_rounding_of_x(const evidence *known) {
    const double bowl = curvature(known);
    const double precision = known->run->noise.f / (sqrt(size_of_f(known)) * sqrt(bowl));
    return known->probe->descent <= fmin(1000 * precision, 10 * FLT_EPSILON) * bowl;
}

bool settled_within_noise(const evidence *known) {
    if (is_tip_of_cone(known->probe)) {
        return true;
    }
    if (space_slope_over_run(known->run->space) > MOST_SLOPE_OF_F * run_height(known)) {
        return false;
    }
    const double descent = known->probe->descent;
    const double band = run_noise_band(known->run);
    const double f = size_of_f(known);
    const double height = f <= band ? curvature(known) : fmin(curvature(known), f);
    return settled_for_point(known) || descent <= 5 * known->run->noise.slope ||
           is_zero(known, ZERO_STUCK, curvature(known), 0, promised_gain(known, descent)) ||
           is_flat(known, descent, band) ||
           (gain_is_hidden(known) &&
            (descent <= MOST_SLOPE_OF_F * height || is_rounding_of_x(known)));
}
