#include "stopping/twins.h"

#include "space/probes.h"

#include <math.h>

/* Of the angle between two variables' entries. A valley's curvature goes with its square, so one
 * with a wider angle shows in the falls in time. */
static const double LEAST_SINE = 2e-2;
/* The valley's own slope upsets the proportion. It is at most the present ‖g‖, so gradients below
 * this many times that have less weight. */
static const double FULL_WEIGHT = 2e3;

void twins_note(twins_log *log, run_state *run) {
    const size_t n = run->variables.whole_n;
    if (n <= TWINS_MOST_VARIABLES && log->entries + n <= TWINS_GRADIENTS * n) {
        space_gather(run->space, WHOLE_G, log->gradients + log->entries);
        log->entries += n;
    }
}

/* Clears the marks of the variables that are at that bound. */
static void leave_out(run_state *run, whole_vector side, const double *x, bool *is_free) {
    double bound[TWINS_MOST_VARIABLES];
    space_gather(run->space, side, bound);
    for (size_t i = 0; i < run->variables.whole_n; i++) {
        is_free[i] &= x[i] != bound[i];
    }
}

static void find_free(run_state *run, bool *is_free) {
    for (size_t i = 0; i < run->variables.whole_n; i++) {
        is_free[i] = true;
    }
    if (run->iterate.active > 0) {
        double x[TWINS_MOST_VARIABLES];
        space_gather(run->space, WHOLE_X, x);
        leave_out(run, WHOLE_LOWER, x, is_free);
        leave_out(run, WHOLE_UPPER, x, is_free);
    }
}

typedef struct {
    const double *gradients;
    size_t n;
    double weights[TWINS_GRADIENTS];
} weighted_history;

static weighted_history weigh(const twins_log *log, const run_state *run, const bool *is_free) {
    weighted_history seen = {log->gradients, run->variables.whole_n, {0}};
    for (size_t k = 0; k < TWINS_GRADIENTS; k++) {
        double norm = 0;
        for (size_t i = 0; i < seen.n; i++) {
            norm = is_free[i] ? hypot(norm, seen.gradients[k * seen.n + i]) : norm;
        }
        seen.weights[k] = isnormal(norm) ? 1 / fmax(norm, FULL_WEIGHT * run->iterate.gnorm) : 0;
    }
    return seen;
}

static double product(const weighted_history *seen, size_t i, size_t j) {
    double sum = 0;
    for (size_t k = 0; k < TWINS_GRADIENTS; k++) {
        const double *g = seen->gradients + k * seen->n;
        sum += (seen->weights[k] * g[i]) * (seen->weights[k] * g[j]);
    }
    return sum;
}

bool twins_are_known(const twins_log *log, const run_state *run) {
    return log->found_at > 0 && run->iterate.gnorm > log->found_at / 2;
}

bool twins_exist(twins_log *log, run_state *run) {
    if (run->variables.whole_n > TWINS_MOST_VARIABLES) {
        return false;
    }
    bool is_free[TWINS_MOST_VARIABLES] = {0};
    double norms[TWINS_MOST_VARIABLES];
    find_free(run, is_free);
    const weighted_history seen = weigh(log, run, is_free);
    const double most_cosine = sqrt(1 - LEAST_SINE * LEAST_SINE);
    for (size_t i = 0; i < seen.n; i++) {
        norms[i] = is_free[i] ? sqrt(product(&seen, i, i)) : 0;
        for (size_t j = 0; j < i && norms[i] > 0; j++) {
            if (norms[j] > 0 && fabs(product(&seen, i, j)) > most_cosine * norms[i] * norms[j]) {
                log->found_at = run->iterate.gnorm;
                return true;
            }
        }
    }
    return false;
}
