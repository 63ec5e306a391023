/* The state of a trust-region run, and the moves that its loop is made of. Δ, ζ and ζᶜ are in
 * run->view, where plugins see them. */
#ifndef SECANT_ENGINE_ENGINE_H
#define SECANT_ENGINE_ENGINE_H

#include "engine/face.h"
#include "engine/lean.h"
#include "engine/model.h"
#include "run/report.h"
#include "run/scales.h"
#include "run/stopping/collapse.h"
#include "state/state.h"

/* With bounds: the model on a face that a step has run into, and its step there. */
typedef struct {
    spectral_model model;
    secant_step step;
    double *shift, *coefficients; /* in V: of the gradient there, and of that step */
} face_solve;

typedef struct {
    run_state *run;
    pair_store store;
    spectral_model model;
    scale_refusals refusals;
    rejection_series rejections;

    secant_step step;        /* in the model's coordinates */
    double *coefficients;    /* the same step, in V */
    trial_products products; /* of its pair */
    secant_trial trial;
    /* In a team: the ranks on which the trial changes x, and those that find its g steep. */
    double trial_changes_x, trial_is_steep;
    secant_revision revision; /* its arrays serve every rule */
    double *scratch;
    face_solve inner;
    double *alpha;     /* of a lean run's first loop */
    double newton_sbs; /* sᵀBs of a step that the loops made; NaN if the model made it */
    bool has_model;    /* of this iteration */

    secant_iteration row; /* the next to be reported, with its f */
    bool radius_holds;    /* whether the run can go on after that */
    tape checkpoint;      /* of the last report, if the state is to be saved */
    state_head saved_head;
} engine_state;

/* Each returns false if the run has ended. */
bool engine_first_step(engine_state *engine);
bool engine_build_model(engine_state *engine);

/* Calls the init, once a pair is stored. */
void engine_choose_scales(engine_state *engine);

/* The eigenvalues and the subproblem, for any model whose compact form is filled in. */
bool engine_decompose(engine_state *engine, spectral_model *model, const face *on);
bool engine_minimize_model(engine_state *engine, spectral_model *model, double radius,
                           secant_step *step, double *coefficients);

/* A run is lean if it has no bounds, and every plugin that sees the pairs or the model is. */
store_form engine_store_form(const run_state *run);

/* Publishes the pairs, once they are final. A lean run also makes its first loop, unless a
 * scaling's piece has gone along with that; it returns as store_rewrite_metric does. */
void engine_ready_pairs(engine_state *engine);
bool engine_first_loop(engine_state *engine, secant_piece piece, void *user, double *sum);

/* Guesses whether a team's next lean step needs the model. Call it just after the trial's sums. */
void engine_foresee_model(engine_state *engine);

/* Makes the step and the trial point without the model. Returns false if that is not enough. */
bool engine_newton_step(engine_state *engine);

/* Makes the step that engine->coefficients give, and the trial point. In a box, the first cuts it
 * off at the bounds, and the second goes on along them; engine->step then describes the result. */
void engine_project_step(engine_state *engine);
bool engine_bend_step(engine_state *engine);

/* Evaluates the trial point, and describes it in engine->trial. */
bool engine_try_step(engine_state *engine);

/* Whether the trial point differs from the iterate by more than rounding. */
bool engine_step_changes_x(const engine_state *engine);

/* The radius rule's verdict on the trial. */
secant_verdict engine_judge(engine_state *engine);

/* Takes in the trial's pair, moves the iterate if the verdict accepts it, and sets the new Δ. */
void engine_settle(engine_state *engine, const secant_verdict *verdict);

/* Offers the trial's pair to the update and to the rules for pairs. Returns whether it was stored.
 */
bool engine_offer_pair(engine_state *engine, const secant_verdict *verdict);

/* Calls the scaling, if there is one. `stored` says whether the step's pair is the newest. */
void engine_rescale(engine_state *engine, bool stored);

/* Reports engine->row, with the iterate. */
bool engine_report(engine_state *engine);

/* Notes the run's small state, and moves it to a tape or from one. */
void checkpoint_note(engine_state *engine);
void checkpoint_carry(engine_state *engine, tape *on);

/* The state at the last checkpoint, or NULL for want of memory; and the way back to task.resume. */
secant_state *engine_save(engine_state *engine);
secant_code engine_restore(engine_state *engine, secant_error *error);

/* Adds to the message of a resumed run the plugins that may have lost their state. */
void engine_mention_forgetful(const engine_state *engine);

/* Takes in task.warm_start, once g is known; and stands in for the first step if that gave pairs.
 */
void engine_warm_up(engine_state *engine);
bool engine_open_warm(engine_state *engine);

/* These make a whole run. They fail only before the first evaluation: for want of memory, which
 * sets no message, or if the run cannot be resumed. */
secant_code trust_region_solve(run_state *run, secant_error *error);
secant_code outside_solve(run_state *run);

#endif
