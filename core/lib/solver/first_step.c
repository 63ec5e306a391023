/* What the engine does for a plugin of kind `first_step`, and in its place after a warm start. */
#include "linalg/rounding.h"
#include "solver/solver.h"
#include "stopping/rules.h"

#include <math.h>

typedef struct {
    secant_opening view; /* first, so that a pointer to it is a pointer to this */
    solver_state *solver;
    secant_context *plugin;
    bool has_trial;
} opening_call;

static bool may_try(opening_call *call, double length) {
    solver_state *solver = call->solver;
    if (!run_is_healthy(solver->run) || stopping_has_lower_point(solver->run)) {
        return false;
    }
    if (!isfinite(length) || length < 0) {
        return plugin_host.fail(call->plugin, "first_step '%s' tried a length of %g",
                                context_name(call->plugin), length);
    }
    if (call->has_trial &&
        !collapse_note_rejection(solver->run, &solver->rejections, &solver->trial, length)) {
        collapse_end(solver->run, &solver->rejections, SECANT_LINE_SEARCH_FAILED,
                     "f does not fall along −g at the start point");
        return false;
    }
    return true;
}

static bool try_length(secant_opening *view, double length, double *f) {
    opening_call *call = (opening_call *)view;
    solver_state *solver = call->solver;
    const trial_products *step = space_trial(solver->run->space);
    *f = INFINITY;
    if (!may_try(call, length) || !step_along_gradient(solver->step_maker, length, view->gnorm)) {
        return false;
    }
    view->share = step->stopped > 0 ? -step->slope / (view->gnorm * length) : 1;
    call->has_trial = true;
    const bool going = trial_evaluate(solver);
    *f = solver->trial.f_new;
    return going;
}

static double judge(secant_opening *view) {
    const opening_call *call = (opening_call *)view;
    if (!call->has_trial || !run_is_healthy(call->solver->run)) {
        return view->radius;
    }
    call->solver->trial.radius = view->radius;
    return trial_judge(call->solver).radius;
}

static bool accept_last_trial(opening_call *call) {
    solver_state *solver = call->solver;
    if (!isfinite(solver->trial.f_new)) {
        return run_stop(solver->run, SECANT_ERROR, "first_step '%s' ended outside the domain of f",
                        context_name(call->plugin));
    }
    secant_verdict verdict = {sizeof verdict, .accept = true, .radius = solver->run->view.radius};
    step_end(solver->step_maker, &solver->trial, &verdict);
    update_after_trial(solver, &verdict);
    secant_iteration *row = &solver->row;
    *row = report_blank_row();
    row->f = solver->trial.f_new;
    row->step_norm = solver->trial.step_norm;
    row->accepted = true;
    row->pairs = row->rank = 0;
    return checkpoint_and_report(solver);
}

bool first_step_take(solver_state *solver) {
    run_state *run = solver->run;
    history_follow_bounds(solver->history, false);
    const bool has_scales = preconditioner_update(solver, NULL, true).has_scales;
    update_model(solver, true, false);
    solver->needs_first_step = solver->m.proposes && !has_scales;
    if (!run_is_healthy(run) || has_scales || solver->m.proposes) {
        return !run->stopped;
    }
    const double gnorm = sqrt(history_gg(solver->history));
    opening_call call = {{sizeof call.view, run->view.f, gnorm, space_scaled_norm_of_x(run->space),
                          1, 1, try_length, judge, 1},
                         solver,
                         run->plugins[SECANT_FIRST_STEP],
                         false};
    call.plugin->plugin->first_step(call.plugin, &call.view);
    if (!(call.view.radius > 0) || isnan(call.view.zeta)) {
        plugin_host.fail(call.plugin, "first_step '%s' gave Δ = %g and ζ = %g",
                         context_name(call.plugin), call.view.radius, call.view.zeta);
    }
    run->view.radius = fmin(call.view.radius, LARGEST_RADIUS);
    run->view.zeta = run->view.zeta_c = call.view.zeta;
    return run_is_healthy(run) &&
           (!call.has_trial || stopping_has_lower_point(run) || accept_last_trial(&call));
}

/* A run that has converged leaves a Δ as short as its last steps, so the model's step sets it. */
bool first_step_after_warm_start(solver_state *solver) {
    run_state *run = solver->run;
    solver->needs_first_step = preconditioner_update(solver, NULL, true).needs_scales;
    update_model(solver, true, false);
    const spectrum *found = scales_choose(run, solver->history, &solver->refusals)
                                ? model_spectrum(solver->model)
                                : NULL;
    if (found) {
        run->view.radius =
            fmin(fmax(run->view.radius, spectrum_newton_norm(found)), LARGEST_RADIUS);
    }
    model_forget(solver->model);
    return found != NULL;
}
