/* The trust-region loop: Algorithm 1 of Erway and Rezapour, with each choice left to a plugin. */
#include "solver/solver.h"
#include "stopping/rules.h"

#include <stdio.h>
#include <stdlib.h>

static secant_iteration describe_step(const solver_state *solver, const secant_verdict *verdict) {
    const spectrum *known = model_known_spectrum(solver->model);
    const secant_step *step = step_taken(solver->step_maker);
    return (secant_iteration){.size = sizeof(secant_iteration),
                              .f = verdict->accept ? solver->trial.f_new : solver->trial.f,
                              .radius = solver->trial.radius,
                              .rho = verdict->rho,
                              .step_norm = step->norm,
                              .accepted = verdict->accept,
                              .zeta = solver->run->view.zeta,
                              .zeta_c = solver->run->view.zeta_c,
                              .sigma = step->sigma,
                              .lambda_min = known ? known->lambda_min : NAN,
                              .lambda_max = known ? known->lambda_max : NAN,
                              .pairs = (double)history_count(solver->history),
                              .rank = known ? (double)known->view.rank : NAN};
}

/* To a regularised solver Δ is no length, so there the last step's own stands in for it. */
static bool radius_is_length(const solver_state *solver) {
    return solver->run->plugins[SECANT_SUBPROBLEM]->contract != SECANT_REGULARISED;
}

static double next_length(const solver_state *solver) {
    return radius_is_length(solver) ? solver->run->view.radius : solver->row.step_norm;
}

/* A rule may follow short steps down, as long as they succeed. */
static bool radius_holds(solver_state *solver, bool accepted) {
    return accepted ? solver->run->view.radius >= DBL_MIN
                    : collapse_note_rejection(solver->run, &solver->rejections, &solver->trial,
                                              next_length(solver));
}

static bool give_up(solver_state *solver) {
    char what[48];
    snprintf(what, sizeof what, "%s fell to %.3g", radius_is_length(solver) ? "Δ" : "the step",
             next_length(solver));
    return collapse_end(solver->run, &solver->rejections, SECANT_RADIUS_TOO_SMALL, what);
}

static bool report_and_test(solver_state *solver) {
    return checkpoint_and_report(solver) &&
           (solver->radius_holds || stopping_has_lower_point(solver->run) || give_up(solver));
}

static bool propose_step(solver_state *solver) {
    run_state *run = solver->run;
    const size_t pairs = history_count(solver->history);
    if (!step_propose(solver->step_maker, solver->row.sigma)) {
        return false;
    }
    space_expect_gram(run->space,
                      step_foresees_spectrum(solver->step_maker) ||
                          run_shows_eigenvalues(run, run->rows + 1, pairs + (pairs < run->memory)));
    return true;
}

/* They are no work of the method's, so the run's clock stands still. */
static bool find_eigenvalues_for_observer(solver_state *solver) {
    run_state *run = solver->run;
    if (model_known_spectrum(solver->model) ||
        !run_shows_eigenvalues(run, run->rows, history_count(solver->history))) {
        return true;
    }
    const double before = run_clock(run);
    const bool going = model_spectrum(solver->model) != NULL;
    run_discount_since(run, before);
    return going;
}

static bool iterate(solver_state *solver) {
    if (!scales_choose(solver->run, solver->history, &solver->refusals) || !propose_step(solver) ||
        !diagnosis_observe(solver->diagnosis) || !trial_evaluate(solver) ||
        !find_eigenvalues_for_observer(solver)) {
        return false;
    }
    secant_verdict verdict = trial_judge(solver);
    if (solver->run->request_was_cut) {
        return false;
    }
    step_end(solver->step_maker, &solver->trial, &verdict);
    solver->row = describe_step(solver, &verdict);
    update_after_trial(solver, &verdict);
    solver->radius_holds = radius_holds(solver, verdict.accept);
    return report_and_test(solver);
}

/* The ranks have just reduced, to agree on the lengths of later reductions. */
static bool evaluate_start(solver_state *solver) {
    solver->row = report_blank_row();
    solver->row.accepted = true;
    space_propose_start(solver->run->space);
    if (!run_evaluate(solver->run, &solver->row.f)) {
        return false;
    }
    if (solver->run->task.warm_start) {
        resume_warm_start(solver);
    }
    return true;
}

/* The stopping rule has found a lower point. */
static bool restart(solver_state *solver, double f) {
    if (solver->run->task.curvature && history_count(solver->history) > 0) {
        secant_state_destroy(solver->dropped);
        solver->dropped = resume_curvature(solver);
    }
    update_move_to_probe(solver);
    solver->m.proposes = false;
    solver->row = report_blank_row();
    solver->row.f = f;
    solver->row.pairs = solver->row.rank = 0;
    solver->row.accepted = solver->radius_holds = solver->needs_first_step = true;
    return checkpoint_and_report(solver);
}

static bool advance(solver_state *solver) {
    const double lower_f = stopping_take_lower_point(solver->run);
    if (!isnan(lower_f)) {
        return restart(solver, lower_f);
    }
    if (solver->m.proposes) {
        return proposal_try(solver);
    }
    if (!solver->needs_first_step) {
        return iterate(solver);
    }
    solver->needs_first_step = false;
    return history_count(solver->history) > 0 ? first_step_after_warm_start(solver)
                                              : first_step_take(solver);
}

/* Reports the start point, or the row at which the run was saved. */
static bool begin(solver_state *solver) {
    return (solver->run->task.resume || evaluate_start(solver)) && report_and_test(solver);
}

static void finish(solver_state *solver) {
    run_state *run = solver->run;
    const secant_status status = run->result->status;
    const bool is_sound =
        status != SECANT_ERROR && status != SECANT_NOT_FINITE && run->news->health == RANKS_IN_STEP;
    scales_mention_refusals(run, &solver->refusals);
    remark_on_plugins(solver);
    if (run->task.save && run->rows > 0 && is_sound && !(*run->task.save = resume_save(solver))) {
        run_remark(run, "there was no memory to save the state");
    }
    if (run->task.curvature && run->rows > 0 && is_sound) {
        *run->task.curvature = resume_curvature(solver);
    }
    space_return_iterate(run->space);
}

static span_plan plan_of(const run_state *run) {
    span_plan plan = {.pairs = run->memory,
                      .threads = (int)run->settings[KEY_THREADS],
                      .has_metric = run->plugins[SECANT_SCALING] != NULL,
                      .single_from = run->settings[KEY_SINGLE_FROM],
                      .least = COVER_TWO_LOOP,
                      .whole_pairs = (size_t)run->settings[KEY_WHOLE_PAIRS],
                      .clear_share = run->settings[KEY_CLEAR_SHARE],
                      .clears_binding =
                          (double)run->variables.whole_n >= run->settings[KEY_FREE_PAIRS_FROM]};
    for (size_t i = 0; i < run->part_count; i++) {
        plan.least = model_is_hindered_by(run->parts[i]) ? COVER_ALL : plan.least;
    }
    return plan;
}

/* Returns false for want of memory. */
static bool create(solver_state *solver, arena *memory, run_state *run) {
    *solver = (solver_state){.run = run,
                             .revision = revision_create(memory, run->memory + 1),
                             .radius_holds = true,
                             .needs_first_step = true,
                             .checkpoint = tape_for_writing()};
    for (size_t i = 0; i < run->part_count; i++) {
        if (run->parts[i]->plugin->kind == SECANT_PAIRS) {
            solver->rules[solver->rule_count++] = run->parts[i];
        }
    }
    run->view.radius = run->view.zeta = run->view.zeta_c = 1;
    solver->history = history_create(memory, run->space, run->memory);
    solver->model = model_create(memory, run, solver->history);
    solver->step_maker = step_create(memory, run, solver->history, solver->model);
    solver->requests = requests_create(memory, run, solver->history, solver->model, &solver->trial);
    solver->diagnosis = diagnosis_create(memory, run, solver->history, solver->model);
    preconditioner_prepare(solver);
    return !memory->failed && history_start(solver->history, plan_of(run));
}

secant_code trust_region_solve(run_state *run, secant_error *error) {
    arena memory = {0};
    solver_state solver;
    secant_code code = create(&solver, &memory, run) ? SECANT_OK : SECANT_NO_MEMORY;
    if (!code && run->task.resume) {
        code = resume_restore(&solver, error);
    }
    if (!code) {
        for (bool going = begin(&solver); going;) {
            going = advance(&solver);
        }
        finish(&solver);
    }
    run->view.oracle = NULL;
    free(solver.checkpoint.bytes);
    secant_state_destroy(solver.dropped);
    arena_free(&memory);
    return code;
}
