/* The inside of a step maker. */
#ifndef SECANT_STEP_INTERNALS
#error "this header is private to core/lib/step; use step.h"
#endif
#ifndef SECANT_STEP_PRIVATE_H
#define SECANT_STEP_PRIVATE_H

#include "step/step.h"

/* A step in a spectrum's coordinates, and the same in V. */
typedef struct {
    secant_step step;
    double *coefficients;
} model_step;

/* A fraction of the quasi-Newton step, which the two loops have made. */
typedef struct {
    newton_step whole;
    double fraction, sbs;
} cut_step;

/* As in secant_projection. */
typedef struct {
    double f, length, slope, slope_new;
} last_step;

struct step_maker {
    run_state *run;
    history *history;
    model *model;
    const trial_products *trial;

    /* It has the trial step's z, or is NULL for a cut step that the two-loop recursion made. */
    spectrum *spectrum;
    model_step whole;
    cut_step cut;
    bool cuts_none; /* the solver would have taken −B⁻¹g only if it lay within Δ */

    last_step last;
    struct {
        double radius_before; /* NaN unless the trial step is a leap */
        double share;         /* of its predicted decrease that it must have */
    } leap;

    model_step inner; /* of a subspace minimization */
    double *shift, *scratch, *image;
};

/* cut.c */

/* As secant_cut_step, if model_has_loops. It has then made the trial point. */
bool cut_try(step_maker *self, double radius, double least_share, secant_step *step);

/* The first has `whole.step` describe a cut step that bounds have stopped. The second does so for
 * another fraction. */
void cut_estimate(step_maker *self);
void cut_move_to(step_maker *self, double fraction);

step_image cut_times_model(const step_maker *self, size_t pairs);

/* subproblem.c. The first fills in `whole`, and has made the trial point if it leaves no spectrum.
 * The second solves with that spectrum. */
bool subproblem_solve(step_maker *self, double last_sigma);
bool subproblem_solve_on(step_maker *self, spectrum *on, double radius, model_step *found);

/* projection.c. The first makes the trial point P(x + p) from the spectrum. The second does so if
 * there is one, and goes on from there as the plugin chooses. `whole.step` then describes the step.
 */
void projection_project(step_maker *self);
bool projection_refine(step_maker *self);

/* A plugin that runs after the last reduction before an evaluation may have failed on one rank. */
static inline bool step_survives(const step_maker *self, const secant_context *last_called) {
    if (!last_called->plugin->never_fails) {
        space_synchronize(self->run->space);
    }
    return run_is_healthy(self->run);
}

#endif
