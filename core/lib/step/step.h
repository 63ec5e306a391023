/* From the model and Δ to a trial point, which becomes the space's candidate. The subproblem solver
 * finds the step, and the projection fits it to the bounds. */
#ifndef SECANT_STEP_STEP_H
#define SECANT_STEP_STEP_H

#include "model/model.h"

typedef struct step_maker step_maker;

/* Returns NULL for want of memory. */
step_maker *step_create(arena *memory, run_state *run, history *pairs, model *matrix);

/* Each returns false if the run has ended. `last_sigma` is the multiplier of the step before. The
 * second is for a first step: P(x − length·g/‖g‖), as a step of the model B = I. */
bool step_propose(step_maker *self, double last_sigma);
bool step_along_gradient(step_maker *self, double length, double gnorm);

/* Call the first with the verdict on each trial. It holds a leap to its terms. The
 * second is for a move that was no step. */
void step_end(step_maker *self, const secant_trial *trial, secant_verdict *verdict);
void step_forget_last(step_maker *self);

/* Saves or restores what a projection is told of the last step. */
void step_carry(step_maker *self, named_fields *fields);

/* The trial step's norm, predicted decrease and multiplier. */
const secant_step *step_taken(const step_maker *self);

/* Whether the trial step came from the two loops, with no eigenproblem. */
bool step_took_loops(const step_maker *self);

/* Whether the next step is likely to need the spectrum. */
bool step_foresees_spectrum(const step_maker *self);

/* sᵀBs, in the model that gave the step. */
double step_curvature(const step_maker *self);

/* The evaluated trial's pair, with its residual y − Bs. It needs all products, and a trial that has
 * not ended. */
secant_candidate step_candidate(const step_maker *self);

/* Bs = of_s·s + V·coefficients, for V as it was when the step was made, with that many pairs. */
typedef struct {
    const double *coefficients;
    double of_s;
} step_image;

step_image step_times_model(const step_maker *self, size_t pairs);

#endif
