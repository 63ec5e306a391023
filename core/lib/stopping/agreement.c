#include "stopping/agreement.h"

#include "space/probes.h"
#include "stopping/noise.h"

#include <math.h>

enum { ENOUGH_FITS = 4, ENOUGH_CLOSE_FITS = 2, STEPS_AFTER_REJECTION = 3 };

/* A trial fits to this fraction of its slope, or closely to the second; and to so many times the
 * noise in f. One whose slope is within so many times that again shows nothing. */
static const double MISFIT = 0.05, CLOSE_MISFIT = 2e-3, NOISES = 4;
/* Of the run's height: a misfit that rounding explains. */
static const double EXACT = 1e-9;
/* The least of n moves is about 1/n of the greatest by chance. One this far below that is none. */
static const double NO_MOVE = 1e-3;

void agreement_note(agreement_log *log, const run_state *run, bool accepted) {
    const run_trial *trial = &run->trial;
    const double noise = NOISES * noise_or_rounding(run);
    log->wait -= accepted && log->wait > 0;
    if (fabs(trial->slope) <= NOISES * noise) {
        return;
    }
    const double misfit = fabs(trial->change - (trial->slope + trial->slope_new) / 2);
    const double allowed = MISFIT * fabs(trial->slope) + noise;
    log->trials++;
    log->wait = accepted ? log->wait : STEPS_AFTER_REJECTION;
    log->fits = misfit <= allowed ? log->fits + 1 : 0;
    log->close_fits = misfit <= CLOSE_MISFIT * fabs(trial->slope) + noise ? log->close_fits + 1 : 0;
    if (accepted) {
        log->most_misfit = fmax(log->most_misfit, misfit);
        log->is_refuted |= !(misfit <= allowed + fabs(trial->slope_new - trial->slope) / 2);
    }
}

bool agreement_is_lacking(const agreement_log *log) {
    return log->wait > 0 || (log->fits < ENOUGH_FITS && log->fits < log->trials);
}

static bool all_free_variables_have_moved(const run_state *run) {
    return space_spread_of_moves(run->space) * (double)run->variables.whole_n > NO_MOVE;
}

bool agreement_covers_free_variables(const agreement_log *log, const run_state *run) {
    return log->fits >= ENOUGH_FITS && log->close_fits >= ENOUGH_CLOSE_FITS &&
           all_free_variables_have_moved(run);
}

static bool has_always_been_exact(const agreement_log *log, double fall) {
    return log->trials > 0 && log->close_fits == log->trials && agreement_is_exact(log, fall);
}

bool agreement_shows_quadratic(const agreement_log *log, const run_state *run, double fall) {
    return has_always_been_exact(log, fall) && all_free_variables_have_moved(run);
}

/* That probe sees only the sign of a sum, which the variables that the steps have moved decide. A
 * few of them with a wrong g would show only in an exact test of the steps. */
bool agreement_covers_bounds(const agreement_log *log, const run_state *run, double fall) {
    const bool are_most = 2 * run->iterate.active > run->variables.whole_n;
    return ((are_most && log->trials > 0 && !log->is_refuted) ||
            has_always_been_exact(log, fall)) &&
           space_moved_fraction(run->space) > 0.5;
}

bool agreement_is_exact(const agreement_log *log, double height) {
    return log->most_misfit <= EXACT * height;
}
