#include "stopping/review.h"

#include "stopping/doubt.h"
#include "stopping/noise.h"

#include <math.h>

/* A valley may lead to infinity, so only so many slight gains in a row are followed. From LONG_RUN
 * iterations on, any gain is slight if f counts as 0 and has not fallen to FAST of its last value.
 */
enum { MOST_SLIGHT_GAINS = 3, LONG_RUN = 2000 };
static const double FAST = 0.1;

/* Variables. At a true kink the test takes many evaluations for each. */
enum { MOST_ON_ROUGH_GROUND = 20 };

/* A start is taken for an earlier answer if the bottom of the probes' line is this near. */
static const double NEAR_BOTTOM = 1e-4;

static bool polishes(const run_state *run) {
    return !run->plugins[SECANT_SOLVER] && run->settings[KEY_POLISH] != 0;
}

static bool is_slight(const evidence *known, const review_log *log, const newton_finding *found) {
    const bool crawls = known->progress->now.iterations >= LONG_RUN && counts_as_zero(known) &&
                        known->run->iterate.f > FAST * log->tested_f;
    return found->verdict == NEWTON_LOWER && (found->gain <= negligible_fall(known) || crawls);
}

/* A solver that cannot take the point is held only to a fall that f shows, and that is not slight.
 */
static newton_verdict note(const evidence *known, review_log *log, newton_finding found) {
    const run_state *run = known->run;
    const bool is_shown =
        run->iterate.f - found.f > fmax(2 * noise_or_rounding(run), negligible_fall(known));
    log->slight_gains = is_slight(known, log, &found) ? log->slight_gains + 1 : 0;
    if (log->slight_gains > MOST_SLIGHT_GAINS ||
        (found.verdict > NEWTON_MINIMISER && !polishes(run) && !is_shown)) {
        found = (newton_finding){NEWTON_UNSURE, .f = NAN};
    }
    log->verdict = found.verdict;
    log->tested_f = run->iterate.f;
    log->lower_f = found.f;
    log->next = progress_some_time_later(known->progress);
    log->has_lower_point = log->is_restart = polishes(run) && !isnan(found.f);
    return found.verdict;
}

/* A test that showed nothing is not made again while f stays as it was. */
static bool may_test(const evidence *known, const review_log *log) {
    const bool was_unsure = log->next > 0 && log->verdict == NEWTON_UNSURE &&
                            log->tested_f - known->run->iterate.f <= negligible_fall(known);
    return known->run->variables.whole_n <= NEWTON_MOST_VARIABLES && !was_unsure;
}

newton_verdict review_point(const evidence *known, review_log *log, bool is_stuck) {
    run_state *run = known->run;
    const double lower_f = examine_descend_from_top(run, known->probe);
    if (!isnan(lower_f)) {
        return note(known, log, (newton_finding){NEWTON_LOWER, lower_f, .gain = INFINITY});
    }
    const bool is_earlier_answer = !is_stuck && known->progress->now.steps == 0 &&
                                   known->probe->descent <= NEAR_BOTTOM * known->probe->curvature;
    if (run->stopped || is_earlier_answer || !may_test(known, log) ||
        !(known->is_brief || known->is_suspect || doubt_is_raised(known))) {
        return NEWTON_UNSURE;
    }
    const bool is_last = known->enough > 0 || run_meets_relative_test(run);
    return note(known, log, newton_test(known, polishes(run) && is_last));
}

/* A large offset in x makes a smooth bowl look like a kink along the probes' line. */
newton_verdict review_failure(const evidence *known, review_log *log, ground_kind ground) {
    const bool is_rough =
        ground == GROUND_KINK || (ground == GROUND_WRONG_GRADIENT && known->run->task.differenced);
    const bool may_be_smooth = is_rough && known->run->variables.whole_n <= MOST_ON_ROUGH_GROUND;
    if (!may_test(known, log) || !(ground == GROUND_SMOOTH || may_be_smooth)) {
        return NEWTON_UNSURE;
    }
    const newton_finding found = newton_test(known, false);
    const bool holds = (found.is_smooth || ground == GROUND_SMOOTH) &&
                       (found.verdict > NEWTON_MINIMISER || !found.has_flat);
    return note(known, log, holds ? found : (newton_finding){NEWTON_UNSURE, .f = NAN});
}

bool review_replaces_wait(const evidence *known, const review_log *log) {
    const progress_mark now = known->progress->now;
    return now.steps > 0 && now.iterations >= log->next && doubt_is_cheap_to_settle(known) &&
           may_test(known, log);
}

bool review_is_ahead_of_solver(const run_state *run, const review_log *log) {
    return log->verdict > NEWTON_MINIMISER && !polishes(run) &&
           run->iterate.f - log->lower_f > (log->tested_f - log->lower_f) / 2;
}

bool review_is_followed(const evidence *known, const review_log *log) {
    return (log->verdict > NEWTON_MINIMISER && known->progress->now.iterations < log->next) ||
           review_is_ahead_of_solver(known->run, log);
}
