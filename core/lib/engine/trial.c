/* Tries a step, and takes in what it showed. */
#include "engine/engine.h"
#include "engine/precision.h"
#include "engine/rounding.h"
#include "run/stopping/slopes.h"

#include <math.h>

/* What the stopping rules may ask about the trial rides on its reduction. */
static void share_findings(engine_state *engine) {
    run_state *run = engine->run;
    const pair_store *store = &engine->store;
    engine->trial_changes_x = collapse_changes_x(run, store->x_trial);
    engine->trial_is_steep = run_finds_steep(run, store->x_trial, store_whole_g_trial(store));
    team_add(run->team, &engine->trial_changes_x, 1);
    team_add(run->team, &engine->trial_is_steep, 1);
    slopes_foresee_sizes(run, store->x_trial, store_whole_g_trial(store));
}

static void measure_pair(engine_state *engine) {
    (engine->store.lean.is_on ? lean_measure : store_measure)(&engine->store, &engine->products);
}

/* A rank must measure its share before it knows whether f is finite. */
static void measure_in_team(engine_state *engine) {
    pair_store *store = &engine->store;
    share_findings(engine);
    measure_pair(engine);
    slopes_foresee_slopes(engine->run, store->x_trial, store_whole_g_trial(store));
    if (store->lean.is_on) {
        engine_foresee_model(engine);
    }
}

/* Returns f at the trial point: +∞ if anything there is not finite. */
static double measure_trial(engine_state *engine) {
    run_state *run = engine->run;
    pair_store *store = &engine->store;
    const trial_products *products = &engine->products;
    double f = INFINITY;
    engine->trial_changes_x = 1;
    engine->trial_is_steep = 0;
    if (!isfinite(products->ss) ||
        !run_begin_evaluation(run, store->x_trial, &f, store_whole_g_trial(store))) {
        return INFINITY;
    }
    if (run->team) {
        measure_in_team(engine);
    } else if (isfinite(f)) {
        measure_pair(engine);
    }
    const bool going = run_end_evaluation(run, &f);
    return going && isfinite(f) && isfinite(products->gg_new + products->yy) ? f : INFINITY;
}

bool engine_step_changes_x(const engine_state *engine) {
    return engine->run->team ? engine->trial_changes_x > 0
                             : collapse_changes_x(engine->run, engine->store.x_trial);
}

bool engine_try_step(engine_state *engine) {
    const double f_new = measure_trial(engine);
    engine->trial = (secant_trial){.size = sizeof(secant_trial),
                                   .radius = engine->run->view.radius,
                                   .step_norm = engine->step.norm,
                                   .f = engine->run->view.f,
                                   .f_new = f_new,
                                   .slope = engine->products.slope,
                                   .slope_new = engine->products.slope_new,
                                   .rho = NAN,
                                   .noise = run_noise_band(engine->run)};
    return !engine->run->stopped;
}

secant_verdict engine_judge(engine_state *engine) {
    secant_context *rule = engine->run->plugins[SECANT_RADIUS];
    secant_trial *trial = &engine->trial;
    trial->predicted = engine->step.decrease;
    const double rho = (trial->f - trial->f_new) / trial->predicted;
    trial->rho = trial->predicted > 0 && !isnan(rho) ? rho : -INFINITY;
    secant_verdict verdict = {sizeof verdict, .radius = trial->radius, .rho = trial->rho};
    rule->plugin->radius(rule, trial, &verdict);
    verdict.accept &= isfinite(trial->f_new) != 0;
    if (isnan(verdict.radius)) {
        plugin_host.fail(rule, "radius '%s' gave a Δ that is not a number", context_name(rule));
    }
    verdict.radius = fmin(verdict.radius, LARGEST_RADIUS);
    return verdict;
}

void engine_settle(engine_state *engine, const secant_verdict *verdict) {
    engine->run->view.sy = engine->run->view.sbs = NAN;
    const bool stored = isfinite(engine->trial.f_new) && engine_offer_pair(engine, verdict);
    if (stored) {
        precision_review(&engine->store);
    }
    engine->run->view.radius = verdict->radius;
    engine->run->view.exact = verdict->exact;
    if (verdict->accept) {
        engine_rescale(engine, stored);
    } else {
        engine->trial_is_steep = 1; /* the iterate has failed that test before */
        slopes_forget(engine->run);
    }
    engine_ready_pairs(engine);
    if (verdict->accept && engine->trial.f_new < engine->trial.f) {
        engine->rejections = (rejection_series){0};
    }
}

bool engine_report(engine_state *engine) {
    const pair_store *store = &engine->store;
    secant_iteration row = engine->row;
    const run_point iterate = {store->x,
                               store_whole_g(store),
                               row.f,
                               store->gnorm,
                               store->x_trial,
                               store->g_trial,
                               store->box.active_count,
                               engine->trial_is_steep > 0};
    if (engine->run->task.save) {
        checkpoint_note(engine);
    }
    return report_iterate(engine->run, &iterate, &row);
}
