/* From the verdict on a trial to the model of the next iteration. */
#include "solver/solver.h"

#include <assert.h>
#include <math.h>

void update_model(solver_state *solver, bool rescales, bool has_new_pair) {
    model_forget(solver->model);
    model_run_first_loop(solver->model);
    if (rescales) {
        scaling_update(solver, has_new_pair);
    }
    history_finish_update(solver->history);
    /* A run that ends within the update has not called its preconditioner, and makes no step. */
    assert(solver->run->stopped || history_keeps_its_coverage(solver->history));
    solver->run->view.pairs = history_count(solver->history);
}

void update_after_trial(solver_state *solver, const secant_verdict *verdict) {
    run_state *run = solver->run;
    const bool is_finite = isfinite(solver->trial.f_new);
    assert(is_finite || !verdict->accept);
    space_end_trial(run->space, verdict->accept);
    run->view.sy = is_finite ? solver->pair.sy : NAN;
    run->view.sbs = is_finite ? solver->sbs : NAN;
    bool has_new_pair = is_finite && pair_update(solver, verdict);
    has_new_pair &= history_follow_bounds(solver->history, true);
    history_close_pairs(solver->history, has_new_pair);
    run->view.radius = verdict->radius;
    run->view.exact = verdict->exact;
    const preconditioner_news news = preconditioner_update(solver, &solver->trial, verdict->accept);
    solver->needs_first_step |= news.needs_scales;
    update_model(solver, verdict->accept, has_new_pair && !news.spoils_pair);
    if (verdict->accept && solver->trial.f_new < solver->trial.f) {
        solver->rejections = (rejection_series){0};
    }
}

void update_move_to_probe(solver_state *solver) {
    history_drop_all(solver->history);
    step_forget_last(solver->step_maker);
    space_adopt_probe(solver->run->space);
    history_measure_all(solver->history);
    solver->rejections = (rejection_series){0};
}
