#include "solver/scales.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static bool may_be_negative(const run_state *run) { return run->settings[KEY_ZETA_MIN] < 0; }

static bool is_usable(const run_state *run, double scale) {
    return isfinite(scale) && (scale > 0 || may_be_negative(run));
}

static double within_range(const run_state *run, double proposed, double previous) {
    const bool inside =
        proposed >= run->settings[KEY_ZETA_MIN] && proposed <= run->settings[KEY_ZETA_MAX];
    return is_usable(run, proposed) && inside ? proposed : previous;
}

static void admit(run_state *run, scale_refusals *refusals, const secant_scales *proposed) {
    secant_run *view = &run->view;
    view->zeta = within_range(run, proposed->zeta, view->zeta);
    view->zeta_c = within_range(run, proposed->zeta_c, view->zeta_c);
    if (view->zeta != proposed->zeta || view->zeta_c != proposed->zeta_c) {
        refusals->iterations++;
        refusals->latest_row = run->rows;
        refusals->last = view->zeta != proposed->zeta ? proposed->zeta : proposed->zeta_c;
    }
    if (refusals->iterations > 0) {
        traced_hold(&run->traced, "zeta_refused", (double)refusals->iterations);
    }
}

bool scales_choose(run_state *run, history *pairs, scale_refusals *refusals) {
    if (history_count(pairs) > 0) {
        secant_context *init = run->plugins[SECANT_INIT];
        secant_scales proposed = {sizeof proposed, run->view.zeta, run->view.zeta_c};
        const secant_pairs *shown = history_show(pairs, init, model_promised_squares(run));
        run->asker = init;
        init->plugin->init(init, shown, &proposed);
        if (run_dismiss_asker(run)) {
            admit(run, refusals, &proposed);
        }
    }
    return run_is_healthy(run);
}

void scales_mention_refusals(const run_state *run, const scale_refusals *refusals) {
    /* An iteration that the end cut short is in no trace, and so is not counted here either. */
    const int64_t refused = refusals->iterations - (refusals->latest_row == run->rows);
    if (refused <= 0) {
        return;
    }
    char cause[96];
    if (is_usable(run, refusals->last)) {
        snprintf(cause, sizeof cause, "outside zeta_min = %g to zeta_max = %g",
                 run->settings[KEY_ZETA_MIN], run->settings[KEY_ZETA_MAX]);
    } else {
        snprintf(cause, sizeof cause, "not %sfinite%s", may_be_negative(run) ? "" : "positive and ",
                 isfinite(refusals->last) ? ", and zeta_min is not negative" : "");
    }
    run_remark(run,
               "ζ or ζᶜ was refused in %" PRId64 " of %" PRId64
               " iterations, last at %.3g, which is %s",
               refused, run->rows - 1, refusals->last, cause);
}
