/* The state of a trust-region run, and the stages of its loop. Δ, ζ and ζᶜ are in run->view, where
 * plugins see them. */
#ifndef SECANT_SOLVER_SOLVER_H
#define SECANT_SOLVER_SOLVER_H

#include "diagnosis/diagnosis.h"
#include "run/given.h"
#include "solver/report.h"
#include "solver/requests.h"
#include "solver/revision.h"
#include "solver/scales.h"
#include "state/state.h"
#include "step/step.h"
#include "stopping/collapse.h"

/* The long vectors change before a plugin's requests have ended, so a state that is saved cannot go
 * back to the last row. A run that is to be saved lets it make this many beyond the limits. */
enum { REQUEST_GRACE = 1000 };

typedef struct {
    secant_preconditioning blank; /* what is the same in every call */
    given_preconditioner given;
    int64_t operations;
    const double *proposal; /* the plugin's */
    bool proposes;          /* it is still to be tried; a restart overtakes it */
    bool has_begun;
    bool is_dormant; /* the run was saved without a preconditioner, and goes on so */
} preconditioner_state;

typedef struct {
    run_state *run;
    history *history;
    model *model;
    step_maker *step_maker;
    requests *requests;
    diagnosis *diagnosis; /* or NULL */

    secant_trial trial;
    secant_candidate pair; /* the trial's; its residual only for an update that has `keep` */
    double sbs;            /* sᵀBs, in the model that gave the step */
    secant_context *rules[SECANT_MAX_CHAIN];
    size_t rule_count;
    revision revision; /* it serves every rule */
    scale_refusals refusals;
    rejection_series rejections;
    preconditioner_state m;

    secant_iteration row;  /* the next to be reported, with its f */
    bool radius_holds;     /* whether the run can go on after that */
    bool needs_first_step; /* at the start, and after a restart */
    tape checkpoint;       /* of the last report, if the state is to be saved */
    state_head saved_head;
    secant_state *dropped; /* the curvature before the last restart, if the task wants it */
} solver_state;

/* Sees into a run, as a stepper must. */
typedef struct run_follower {
    run_state *run; /* while it lasts */
    /* At each row of a trust-region run, where its state can be saved. */
    void (*before_report)(struct run_follower *follower, solver_state *solver);
} run_follower;

/* The functions that return a bool return false if the run has ended, unless they say otherwise. */

/* trial.c */

/* Evaluates the trial point, and describes it in solver->trial. */
bool trial_evaluate(solver_state *solver);

/* The radius rule's verdict on the trial. */
secant_verdict trial_judge(solver_state *solver);

/* update.c */

/* Accepts or rejects the trial point, and then updates the pairs, Δ and the scaling. */
void update_after_trial(solver_state *solver, const secant_verdict *verdict);

/* Makes the model ready for a step from the iterate, as the first does after a trial. The scaling
 * is called only if `rescales`, and sees the newest pair only if it is new. */
void update_model(solver_state *solver, bool rescales, bool has_new_pair);

/* Makes the probe that was last evaluated the iterate. The pairs have missed it, and are dropped.
 */
void update_move_to_probe(solver_state *solver);

/* pair_update.c: shows the trial's pair to the update and to the rules for pairs, once the trial
 * has ended. Returns whether it was stored. */
bool pair_update(solver_state *solver, const secant_verdict *verdict);

/* scaling.c: calls the scaling, if there is one. */
void scaling_update(solver_state *solver, bool has_new_pair);

/* preconditioning.c */

void preconditioner_prepare(solver_state *solver);

typedef struct {
    bool spoils_pair;  /* the newest is gone, or its step was measured in other variables */
    bool has_scales;   /* the plugin has set ζ and Δ */
    bool needs_scales; /* nothing gives them in the new variables */
} preconditioner_news;

/* Calls the preconditioner, if there is one, once the pairs are final. Without a trial, the row
 * must have the iterate's f. */
preconditioner_news preconditioner_update(solver_state *solver, const secant_trial *trial,
                                          bool moved);

/* Its part of a checkpoint; and M as it was there, once the pairs have been imported. */
void preconditioner_carry(solver_state *solver, named_fields *fields);
secant_code preconditioner_resume(solver_state *solver, secant_error *error);

/* proposal.c: makes an iteration of the point that the preconditioner has proposed. */
bool proposal_try(solver_state *solver);

/* first_step.c: opens a run that has no pairs; and one that a warm start has given some. */
bool first_step_take(solver_state *solver);
bool first_step_after_warm_start(solver_state *solver);

/* checkpoint.c */

/* The head of a state that is saved at the row that is to be reported. */
state_head checkpoint_head(const solver_state *solver);

/* Notes the run's small state there. */
void checkpoint_note(solver_state *solver);

/* Reports solver->row, having done that if the run is to be saved. */
bool checkpoint_and_report(solver_state *solver);

/* Writes that state, or reads it. Returns false if a plugin has not read just what it wrote. */
bool checkpoint_carry(solver_state *solver, named_fields *fields);

/* resume.c */

/* The state at the last checkpoint, or NULL for want of memory; and the way back to task.resume. */
secant_state *resume_save(solver_state *solver);
secant_code resume_restore(solver_state *solver, secant_error *error);

/* The state for task.curvature, or NULL for want of memory. */
secant_state *resume_curvature(const solver_state *solver);

/* Whether that has the pairs from before a restart. Many runs end with one, which is a Newton step.
 */
static inline bool resume_needs_dropped(const solver_state *solver) {
    return solver->dropped && history_count(solver->history) == 0;
}

/* Takes in task.warm_start, once g is known. */
void resume_warm_start(solver_state *solver);

/* remarks.c: adds to the message of a run that has ended what its user should know of its plugins.
 */
void remark_on_plugins(const solver_state *solver);

/* Adds what the problem itself has to say of the run. */
void remark_on_problem(const run_state *run);

/* These make a whole run. They fail only before the first evaluation: for want of memory, which
 * sets no message, or if the run cannot be resumed. */
secant_code trust_region_solve(run_state *run, secant_error *error);
secant_code outside_solve(run_state *run);

/* solve.c: secant_solve_problem, with a follower or NULL. */
secant_code solve_task(secant_method *method, secant_context *problem, const secant_task *task,
                       run_follower *follower, secant_result *result);

#endif
