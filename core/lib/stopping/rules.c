#include "stopping/rules.h"

#include "stopping/careful.h"
#include "stopping/closing.h"

#include <math.h>

static const char *const ONLY_G_WAS_TESTED =
    "; no step was taken and only g was tested, so the start may be a maximum or a saddle point";

void stopping_prepare(run_state *run) {
    const bool is_absolute = run->settings[KEY_STOP_RULE] == STOP_ABSOLUTE;
    space_expect_tests(run->space, run->careful, is_absolute ? run->settings[KEY_GTOL] : INFINITY);
}

static void test_norm(run_state *run, const char *name, double norm, double tolerance) {
    if (norm <= tolerance) {
        run_stop(run, SECANT_CONVERGED, "%s = %.3g is within the tolerance %.3g%s", name, norm,
                 tolerance, run->rows == 0 ? ONLY_G_WAS_TESTED : "");
    }
}

/* ‖g‖∞ is at least ‖g‖₂/√n, which saves most iterates a pass. */
static void test_largest(run_state *run, double tolerance) {
    if (!space_is_steep(run->space) &&
        run->iterate.gnorm <= 2 * tolerance * sqrt((double)run->variables.whole_n)) {
        test_norm(run, "‖g‖∞", space_largest_gradient(run->space), tolerance);
    }
}

void stopping_judge(run_state *run, const secant_iteration *row) {
    if (!isfinite(row->f) || !isfinite(row->gnorm)) {
        run_stop(run, SECANT_NOT_FINITE, "f = %g and ‖g‖ = %g at the start point", row->f,
                 row->gnorm);
    } else if (run->careful) {
        careful_judge(run, row);
    } else if (run->settings[KEY_STOP_RULE] == STOP_ABSOLUTE) {
        test_largest(run, run->settings[KEY_GTOL]);
    } else {
        test_norm(run, "‖g‖", row->gnorm, run_tolerance(run));
    }
}

bool stopping_give_up(run_state *run, secant_status status, const char *message) {
    if (run->careful && run_is_healthy(run)) {
        careful_judge_stuck(run, status);
    }
    if (stopping_has_lower_point(run)) {
        return true;
    }
    run_stop(run, status, "%s", message);
    closing_evaluate(run, true);
    return false;
}

bool stopping_has_lower_point(const run_state *run) {
    return run->careful && run->careful->review.has_lower_point && !run->stopped;
}

double stopping_take_lower_point(run_state *run) {
    if (!stopping_has_lower_point(run)) {
        return NAN;
    }
    run->careful->review.has_lower_point = false;
    run->noise.evaluations = 0; /* it is not that point's */
    return run->careful->review.lower_f;
}
