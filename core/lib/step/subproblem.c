/* What the engine does for a plugin of kind `subproblem`, which solves
 *
 *     minimise gᵀp + ½pᵀBp subject to ‖p‖ ≤ Δ.
 *
 * It may ask the model for the cut quasi-Newton step, or for its spectrum. */
#include "step/private.h"

#include <math.h>
#include <string.h>

typedef struct {
    step_maker *step_maker;
    spectrum *spectrum; /* NULL until it is asked for */
    bool may_use_loops, last_was_exact;
    bool asked_for_cut, is_cut; /* the second, by the two-loop recursion */
} subproblem_call;

static const secant_model *fetch_spectrum(void *source) {
    static const double none[1];
    static const secant_model empty = {.size = sizeof empty, .lambda = none, .g = none};
    subproblem_call *call = source;
    call->spectrum = call->spectrum ? call->spectrum : model_spectrum(call->step_maker->model);
    return call->spectrum ? &call->spectrum->view : &empty;
}

/* Where the products have come with an earlier reduction, the spectrum can save the reduction of a
 * step that would be too long. It is asked only if the step itself foresaw the need: that an
 * observer did must not change the run. */
static bool is_known_too_long(subproblem_call *call, double radius, double least_share) {
    if (!space_has_gram(call->step_maker->run->space) ||
        !(call->last_was_exact || least_share >= 1)) {
        return false;
    }
    fetch_spectrum(call);
    return !call->spectrum ||
           secant_cut_fraction(spectrum_newton_norm(call->spectrum), radius, least_share) == 0;
}

static bool cut_by_loops(subproblem_call *call, double radius, double least_share,
                         secant_step *step) {
    step_maker *self = call->step_maker;
    call->asked_for_cut = true;
    call->is_cut = false;
    self->cuts_none = least_share >= 1;
    if (!call->may_use_loops || is_known_too_long(call, radius, least_share)) {
        return false;
    }
    call->is_cut = cut_try(self, radius, least_share, step);
    if (!call->is_cut) {
        space_expect_gram_now(self->run->space);
    }
    return call->is_cut;
}

/* The spectrum leaves out directions that rounding hides, so it may allow a cut where the recursion
 * did not. */
static bool take_cut_step(void *source, double radius, double least_share, secant_step *step) {
    return cut_by_loops(source, radius, least_share, step) ||
           secant_cut_in_spectrum(fetch_spectrum(source), radius, least_share, step);
}

/* A solver that declares `lean` has the cut step tried for it where it has always had: without
 * bounds, by the passes of the recursion, and unless a line search wants more. */
static bool cut_for_lean_solver(subproblem_call *call, double radius, secant_step *step) {
    const run_state *run = call->step_maker->run;
    const secant_context *solver = run->plugins[SECANT_SUBPROBLEM];
    call->may_use_loops &= history_runs_two_loop(call->step_maker->history);
    return solver->lean && !run->view.exact && !run_has_bounds(run) &&
           cut_by_loops(call, radius, secant_cut_share(solver), step);
}

static void call_solver(subproblem_call *call, double radius, secant_step *step) {
    const run_state *run = call->step_maker->run;
    secant_context *solver = run->plugins[SECANT_SUBPROBLEM];
    if (solver->plugin->on_demand) {
        const secant_model view = {.size = sizeof view,
                                   .fetch_spectrum = fetch_spectrum,
                                   .cut_step = take_cut_step,
                                   .source = call};
        solver->plugin->subproblem(solver, &view, radius, step);
    } else if (!cut_for_lean_solver(call, radius, step)) {
        const secant_model *view = fetch_spectrum(call);
        if (view->dimension > 0) {
            solver->plugin->subproblem(solver, view, radius, step);
        }
    }
}

/* Where the spectrum leaves no direction to move in, the step is 0. */
static void solve(subproblem_call *call, double radius, secant_step *step) {
    const size_t most = 2 * history_count(call->step_maker->history) + 1;
    memset(step->z, 0, most * sizeof *step->z);
    *step = (secant_step){.size = sizeof *step, .z = step->z, .sigma = NAN};
    if (call->may_use_loops || fetch_spectrum(call)->dimension > 0) {
        run_state *run = call->step_maker->run;
        run->asker = run->plugins[SECANT_SUBPROBLEM];
        call_solver(call, radius, step);
        run_dismiss_asker(run);
    }
}

static bool expand(subproblem_call *call, model_step *found) {
    run_state *run = call->step_maker->run;
    const secant_model *view = run_is_healthy(run) ? fetch_spectrum(call) : NULL;
    if (!view || !call->spectrum) {
        return false;
    }
    for (size_t i = 0; i < view->dimension; i++) {
        if (!isfinite(found->step.z[i])) {
            return run_stop(run, SECANT_ERROR, "subproblem '%s' gave a step that is not finite",
                            context_name(run->plugins[SECANT_SUBPROBLEM]));
        }
    }
    spectrum_expand(call->spectrum, found->step.z, found->coefficients);
    return true;
}

/* A solver may look at a cut step, and then write another. */
static bool has_written_step(const subproblem_call *call, const secant_step *step) {
    return call->spectrum && secant_norm(call->spectrum->view.dimension, step->z) != 0;
}

bool subproblem_solve(step_maker *self, double last_sigma) {
    const secant_context *solver = self->run->plugins[SECANT_SUBPROBLEM];
    subproblem_call call = {.step_maker = self,
                            .may_use_loops = model_has_loops(self->model),
                            .last_was_exact = last_sigma > 0};
    solve(&call, self->run->view.radius, &self->whole.step);
    history_note_need(self->history, call.asked_for_cut && model_has_one_scale(self->model));
    if (call.is_cut && !has_written_step(&call, &self->whole.step)) {
        self->spectrum = NULL;
        return !solver->plugin->on_demand || step_survives(self, solver);
    }
    const bool going = expand(&call, &self->whole);
    self->spectrum = call.spectrum;
    return going;
}

bool subproblem_solve_on(step_maker *self, spectrum *on, double radius, model_step *found) {
    subproblem_call call = {.step_maker = self, .spectrum = on};
    self->run->asks_on_face = on != model_known_spectrum(self->model);
    solve(&call, radius, &found->step);
    self->run->asks_on_face = false;
    return expand(&call, found);
}
