#include "run/run.h"

#include "linalg/small.h"
#include "support/clock.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void run_attach(run_state *run, secant_context *plugin) {
    run->parts[run->part_count++] = run->plugins[plugin->plugin->kind] = plugin;
    plugin->run = &run->view;
    hosted(plugin)->traced = &run->traced;
    hosted(plugin)->run_failed = &run->plugin_failed;
    run->plugin_failed |= hosted(plugin)->failure.code != SECANT_OK;
}

bool run_stop(run_state *run, secant_status status, const char *format, ...) {
    if (!run->stopped) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(run->result->message, sizeof run->result->message, format, arguments);
        va_end(arguments);
        run->result->status = status;
        run->stopped = true;
    }
    return false;
}

void run_remark(const run_state *run, const char *format, ...) {
    char *message = run->result->message;
    size_t used = strlen(message);
    if (used + 2 < SECANT_MESSAGE_SIZE) {
        used += (size_t)snprintf(message + used, SECANT_MESSAGE_SIZE - used, "; ");
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(message + used, SECANT_MESSAGE_SIZE - used, format, arguments);
        va_end(arguments);
    }
}

double run_clock(const run_state *run) {
    return run->task.clock ? run->task.clock() : clock_seconds();
}

static const char BY_CALLER[] = "cancelled by the caller";
static const char BY_OBSERVER[] = "cancelled by the observer";

/* The rank that has raised the signal has the message for all. */
static void note_whose(run_state *run, team_signal signal) {
    run->stopped_by_others |= !run->stopped && run->team && !run->team->raised[signal];
}

static void follow_team(run_state *run) {
    const rank_team *team = run->team;
    if (team->health == TEAM_CUT_OFF) {
        run_stop(run, SECANT_ERROR, RANKS_CUT_OFF);
    } else if (team->heard[SIGNAL_CANCELLED] || team->heard[SIGNAL_OBSERVER_STOPS]) {
        const bool by_caller = team->heard[SIGNAL_CANCELLED];
        note_whose(run, by_caller ? SIGNAL_CANCELLED : SIGNAL_OBSERVER_STOPS);
        run_stop(run, SECANT_CANCELLED, "%s", by_caller ? BY_CALLER : BY_OBSERVER);
    } else if (team->health != TEAM_WHOLE) {
        run_stop(run, SECANT_ERROR,
                 "the ranks have fallen out of step: each plugin, and the sum, must give the same "
                 "bits on all of them");
    }
}

bool run_is_healthy(run_state *run) {
    for (size_t i = 0; run->plugin_failed && i < run->part_count; i++) {
        const secant_error *failure = &hosted(run->parts[i])->failure;
        if (failure->code) {
            const bool died = failure->code == SECANT_HELPER_DIED;
            return run_stop(run, died ? SECANT_CRASHED : SECANT_ERROR, "%s", failure->message);
        }
    }
    if (run->team) {
        follow_team(run);
    }
    return !run->stopped;
}

bool run_obey_observer(run_state *run) {
    if (run->team) {
        run->team->raised[SIGNAL_OBSERVER_STOPS] = true;
        return true;
    }
    return run_stop(run, SECANT_CANCELLED, BY_OBSERVER);
}

static bool is_late(const run_state *run) {
    return run->now - run->started >= run->settings[KEY_MAX_SECONDS];
}

bool run_may_evaluate(run_state *run) {
    const int64_t evaluations = run->result->evaluations - run->evaluations_before;
    if ((double)evaluations >= run->max_evaluations) {
        return run_stop(run, SECANT_MAX_EVALUATIONS, "reached max_evaluations = %.0f",
                        run->max_evaluations);
    }
    if (evaluations > 0 && (run->team ? run->team->heard[SIGNAL_LATE] : is_late(run))) {
        note_whose(run, SIGNAL_LATE);
        return run_stop(run, SECANT_TIMEOUT, "reached max_seconds = %g",
                        run->settings[KEY_MAX_SECONDS]);
    }
    return true;
}

/* In a team, the next reduction carries the time and a cancellation to all ranks at once. */
static bool return_from_task(run_state *run, double called) {
    run->now = run_clock(run);
    run->objective_seconds += run->now - called;
    if (run->team) {
        run->team->raised[SIGNAL_LATE] |= is_late(run);
    } else if (run->task.cancel && *run->task.cancel) {
        return run_stop(run, SECANT_CANCELLED, BY_CALLER);
    }
    return run_is_healthy(run);
}

/* A sum of floats need not be one, so the precision is judged by the shares. */
static void note_precision(run_state *run, double share) {
    if (isfinite(share) && !is_single(share)) {
        *(run->team ? &run->team->raised[SIGNAL_BEYOND_SINGLE] : &run->beyond_single) = true;
    }
}

bool run_begin_evaluation(run_state *run, const double *x, double *f, double *g) {
    if (!run_is_healthy(run) || !run_may_evaluate(run)) {
        return false;
    }
    const double before = run_clock(run);
    *f = run->task.objective(run->task.n, x, g, run->task.user);
    run->result->evaluations++;
    note_precision(run, *f);
    if (!return_from_task(run, before)) {
        return false;
    }
    team_add(run->team, f, 1);
    return true;
}

bool run_end_evaluation(run_state *run, const double *f) {
    run->last_outside = isfinite(*f) ? run->last_outside : run->result->evaluations;
    run->beyond_single |= run->team && run->team->heard[SIGNAL_BEYOND_SINGLE];
    return run_is_healthy(run);
}

void run_discount_since(run_state *run, double before) {
    const double spent = run_clock(run) - before;
    run->discounted += spent;
    run->now += spent;
}

bool run_diagonal(run_state *run, const double *x, double *d) {
    const double before = run_clock(run);
    run->task.diagonal(run->task.n, x, d, run->task.user);
    return return_from_task(run, before);
}

static double largest_entry(const run_state *run, const double *x, const double *g) {
    return box_exists(&run->bounds) ? box_measure(&run->bounds, x, g).largest
                                    : largest_magnitude(run->task.n, g);
}

double run_largest_gradient(const run_state *run) {
    return team_max(run->team, largest_entry(run, run->iterate.x, run->iterate.g));
}

bool run_finds_steep(const run_state *run, const double *x, const double *g) {
    return run->settings[KEY_STOP_RULE] == STOP_ABSOLUTE &&
           largest_entry(run, x, g) > run->settings[KEY_GTOL];
}

double run_largest(const run_state *run, const double *v) {
    return team_max(run->team, largest_magnitude(run->task.n, v));
}

/* Ten deviations span the luckiest value so far and an unlucky new one. Noise that is small beside
 * f is taken to shrink with it. */
double run_noise_band(const run_state *run) {
    const run_noise *noise = &run->noise;
    if (noise->f == 0) {
        return 0;
    }
    return 10 * noise->f * fmin(1, (fabs(run->iterate.f) + 100 * noise->f) / fabs(noise->f_there));
}

const char *run_gradient_check(const run_state *run) {
    if (run->team) {
        return "secant_check_gradient, and see that each rank returns only its own share of f";
    }
    return run->plugins[SECANT_PROBLEM] ? "`secant check`" : "secant_check_gradient";
}

/* They cost O(m²n + m³). A user who has not chosen a long memory should not wait for that, so the
 * rows that have them thin out as it grows. */
bool run_shows_eigenvalues(const run_state *run, int64_t row, size_t pairs) {
    enum { FEW_PAIRS = 32, PAIRS_A_ROW = 16 };
    const bool thins = method_memory_is_auto(run->method) && pairs > FEW_PAIRS;
    const size_t stride = thins ? pairs * pairs / PAIRS_A_ROW / PAIRS_A_ROW : 1;
    return run->eigenvalues_are_wanted && (size_t)row % stride == 0;
}
