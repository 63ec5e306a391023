/* What the engine does for a plugin of kind `first_step`. */
#include "engine/engine.h"
#include "engine/rounding.h"

#include <math.h>

typedef struct {
    secant_opening view; /* first, so that a pointer to it is a pointer to this */
    engine_state *engine;
    secant_context *plugin;
    bool has_trial;
} opening_call;

static bool may_try(opening_call *call, double length) {
    engine_state *engine = call->engine;
    if (!run_is_healthy(engine->run)) {
        return false;
    }
    if (!isfinite(length) || length < 0) {
        return plugin_host.fail(call->plugin, "first_step '%s' tried a length of %g",
                                context_name(call->plugin), length);
    }
    if (!call->has_trial) {
        return engine_build_model(engine);
    }
    return collapse_note_rejection(engine->run, &engine->rejections, &engine->trial,
                                   engine_step_changes_x(engine), length) ||
           collapse_end(engine->run, &engine->rejections, SECANT_LINE_SEARCH_FAILED,
                        "f does not fall along −g at the start point");
}

static bool try_length(secant_opening *view, double length, double *f) {
    opening_call *call = (opening_call *)view;
    engine_state *engine = call->engine;
    *f = INFINITY;
    if (!may_try(call, length)) {
        return false;
    }
    engine->step.z[0] = -length;
    engine->step.norm = length;
    engine->step.decrease = length * (view->gnorm - length / 2);
    model_expand(&engine->model, engine->step.z, engine->coefficients);
    engine_project_step(engine);
    view->share =
        engine->products.stopped > 0 ? -engine->products.slope / (view->gnorm * length) : 1;
    call->has_trial = true;
    const bool going = engine_try_step(engine);
    *f = engine->trial.f_new;
    return going;
}

static double judge(secant_opening *view) {
    const opening_call *call = (opening_call *)view;
    if (!call->has_trial || !run_is_healthy(call->engine->run)) {
        return view->radius;
    }
    call->engine->trial.radius = view->radius;
    return engine_judge(call->engine).radius;
}

static double scaled_norm_of_x(const pair_store *store) {
    for (size_t i = 0; store->metric && i < store->n; i++) {
        store->x_trial[i] = store->x[i] * sqrtf(store->metric[i]);
    }
    const double *scaled = store->metric ? store->x_trial : store->x;
    return sqrt(team_total(store->team, store->plan.kernels->squared_norm(store->n, scaled)));
}

static bool take_trial(opening_call *call) {
    engine_state *engine = call->engine;
    if (!isfinite(engine->trial.f_new)) {
        return run_stop(engine->run, SECANT_ERROR, "first_step '%s' ended outside the domain of f",
                        context_name(call->plugin));
    }
    const secant_verdict verdict = {sizeof verdict, .accept = true,
                                    .radius = engine->run->view.radius};
    engine_settle(engine, &verdict);
    secant_iteration *row = &engine->row;
    *row = report_blank_row();
    row->f = engine->trial.f_new;
    row->step_norm = engine->step.norm;
    row->accepted = true;
    row->pairs = row->rank = 0;
    return engine_report(engine);
}

bool engine_first_step(engine_state *engine) {
    run_state *run = engine->run;
    engine_rescale(engine, false);
    engine_ready_pairs(engine);
    if (!run_is_healthy(run)) {
        return false;
    }
    opening_call call = {{sizeof call.view, run->view.f, sqrt(engine->store.pairs.gg),
                          scaled_norm_of_x(&engine->store), 1, 1, try_length, judge, 1},
                         engine,
                         run->plugins[SECANT_FIRST_STEP],
                         false};
    call.plugin->plugin->first_step(call.plugin, &call.view);
    if (!(call.view.radius > 0) || isnan(call.view.zeta)) {
        plugin_host.fail(call.plugin, "first_step '%s' gave Δ = %g and ζ = %g",
                         context_name(call.plugin), call.view.radius, call.view.zeta);
    }
    run->view.radius = fmin(call.view.radius, LARGEST_RADIUS);
    run->view.zeta = run->view.zeta_c = call.view.zeta;
    return run_is_healthy(run) && (!call.has_trial || take_trial(&call));
}
