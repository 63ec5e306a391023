/* Evaluates a trial point, and has the radius rule judge it. */
#include "linalg/rounding.h"
#include "solver/solver.h"

#include <math.h>

/* What the update and the rules for pairs will ask of the model that gave the step. */
static void describe_pair(solver_state *solver, const trial_products *measured) {
    solver->sbs = step_curvature(solver->step_maker);
    solver->pair = solver->run->plugins[SECANT_UPDATE]->has_keep
                       ? step_candidate(solver->step_maker)
                       : (secant_candidate){.ss = measured->ss, measured->sy, measured->yy};
}

bool trial_evaluate(solver_state *solver) {
    run_state *run = solver->run;
    const trial_products *measured = space_trial(run->space);
    double f = INFINITY;
    const bool has_f = isfinite(measured->ss) && run_evaluate(run, &f) && isfinite(f);
    solver->trial = (secant_trial){.size = sizeof(secant_trial),
                                   .radius = run->view.radius,
                                   .step_norm = step_taken(solver->step_maker)->norm,
                                   .f = run->view.f,
                                   .f_new = has_f && measured->is_finite ? f : INFINITY,
                                   .slope = measured->slope,
                                   .slope_new = has_f ? measured->slope_new : NAN,
                                   .rho = NAN,
                                   .noise = run_noise_band(run),
                                   .gnorm = run->view.gnorm,
                                   .gnorm_new = NAN};
    run->trial = (run_trial){solver->trial.f_new - solver->trial.f, solver->trial.slope,
                             solver->trial.slope_new};
    if (isfinite(solver->trial.f_new)) {
        solver->trial.gnorm_new = space_trial_gnorm(run->space);
        describe_pair(solver, measured);
    }
    return !run->stopped;
}

secant_verdict trial_judge(solver_state *solver) {
    secant_context *rule = solver->run->plugins[SECANT_RADIUS];
    secant_trial *trial = &solver->trial;
    trial->predicted = step_taken(solver->step_maker)->decrease;
    const double rho = (trial->f - trial->f_new) / trial->predicted;
    trial->rho = trial->predicted > 0 && !isnan(rho) ? rho : -INFINITY;
    secant_verdict verdict = {sizeof verdict, .radius = trial->radius, .rho = trial->rho};
    solver->run->asker = rule;
    rule->plugin->radius(rule, trial, &verdict);
    verdict.accept &= isfinite(trial->f_new) != 0;
    if (run_dismiss_asker(solver->run) && isnan(verdict.radius)) {
        plugin_host.fail(rule, "radius '%s' gave a Δ that is not a number", context_name(rule));
    }
    verdict.radius = fmin(verdict.radius, LARGEST_RADIUS);
    return verdict;
}
