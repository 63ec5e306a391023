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

bool run_is_healthy(run_state *run) {
    for (size_t i = 0; run->plugin_failed && i < run->part_count; i++) {
        const secant_error *failure = &hosted(run->parts[i])->failure;
        if (failure->code) {
            const bool died = failure->code == SECANT_HELPER_DIED;
            return run_stop(run, died ? SECANT_CRASHED : SECANT_ERROR, "%s", failure->message);
        }
    }
    return !run->stopped;
}

bool run_may_evaluate(run_state *run) {
    const int64_t evaluations = run->result->evaluations - run->evaluations_before;
    if ((double)evaluations >= run->max_evaluations) {
        return run_stop(run, SECANT_MAX_EVALUATIONS, "reached max_evaluations = %.0f",
                        run->max_evaluations);
    }
    if (evaluations > 0 && run->now - run->started >= run->settings[KEY_MAX_SECONDS]) {
        return run_stop(run, SECANT_TIMEOUT, "reached max_seconds = %g",
                        run->settings[KEY_MAX_SECONDS]);
    }
    return true;
}

static void note_value(run_state *run, double f) {
    if (!isfinite(f)) {
        run->last_outside = run->result->evaluations;
    } else if (!is_single(f)) {
        run->beyond_single = true;
    }
}

static bool return_from_task(run_state *run, double called) {
    run->now = clock_seconds();
    run->objective_seconds += run->now - called;
    if (run->task.cancel && *run->task.cancel) {
        return run_stop(run, SECANT_CANCELLED, "cancelled by the caller");
    }
    return run_is_healthy(run);
}

bool run_evaluate(run_state *run, const double *x, double *f, double *g) {
    if (!run_is_healthy(run) || !run_may_evaluate(run)) {
        return false;
    }
    const double before = clock_seconds();
    *f = run->task.objective(run->task.n, x, g, run->task.user);
    run->result->evaluations++;
    note_value(run, *f);
    return return_from_task(run, before);
}

void run_discount_since(run_state *run, double before) {
    const double spent = clock_seconds() - before;
    run->discounted += spent;
    run->now += spent;
}

bool run_diagonal(run_state *run, const double *x, double *d) {
    const double before = clock_seconds();
    run->task.diagonal(run->task.n, x, d, run->task.user);
    return return_from_task(run, before);
}

double run_largest_gradient(const run_state *run) {
    return box_exists(&run->bounds)
               ? box_measure(&run->bounds, run->iterate.x, run->iterate.g).largest
               : largest_magnitude(run->task.n, run->iterate.g);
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
    return run->plugins[SECANT_PROBLEM] ? "`secant check`" : "secant_check_gradient";
}

/* They cost O(m²n + m³). A user who has not chosen a long memory should not wait for that, so the
 * rows that have them thin out as it grows. */
bool run_shows_eigenvalues(const run_state *run, size_t pairs) {
    enum { FEW_PAIRS = 32, PAIRS_A_ROW = 16 };
    const bool thins = method_memory_is_auto(run->method) && pairs > FEW_PAIRS;
    const size_t stride = thins ? pairs * pairs / PAIRS_A_ROW / PAIRS_A_ROW : 1;
    return run->task.observer && !run->task.ignores_eigenvalues &&
           run->settings[KEY_TRACE_EIGENVALUES] != 0 && (size_t)run->rows % stride == 0;
}
