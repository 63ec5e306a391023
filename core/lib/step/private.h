/* The inside of a stepper. */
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

struct stepper {
    run_state *run;
    history *history;
    model *model;
    const trial_products *trial;

    /* It has the trial step's z, or is NULL for a cut step that the two-loop recursion made. */
    spectrum *spectrum;
    model_step whole;
    double fraction, sbs; /* of such a cut step */
    bool cuts_none;       /* the solver would have taken −B⁻¹g only if it lay within Δ */

    model_step inner; /* of a subspace minimization */
    double *shift, *scratch, *image;
};

/* subproblem.c. The first fills in `whole`, and has made the trial point if it leaves no spectrum.
 * The second solves over a subspace, into `inner`. */
bool subproblem_solve(stepper *self, double last_sigma);
bool subproblem_solve_on(stepper *self, spectrum *on, double radius);

/* projection.c. Both make the trial point P(x + p), and the second goes on from there as the
 * plugin chooses. `whole.step` then describes the step to it. */
void projection_project(stepper *self);
bool projection_refine(stepper *self);

/* A plugin that runs after the last reduction before an evaluation may have failed on one rank. */
static inline bool step_survives(const stepper *self, const secant_context *last_called) {
    if (!last_called->plugin->never_fails) {
        space_synchronize(self->run->space);
    }
    return run_is_healthy(self->run);
}

#endif
