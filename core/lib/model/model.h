/* The quasi-Newton matrix B of an iteration, which the update defines from the history and ζ.
 * Nothing is computed until it is asked for: B⁻¹g takes O(mn) where the update has a two-loop
 * recursion, and the spectrum takes all products and O(m³). */
#ifndef SECANT_MODEL_MODEL_H
#define SECANT_MODEL_MODEL_H

#include "history/history.h"
#include "model/spectrum.h"
#include "run/run.h"

typedef struct model model;

/* Whether that plugin needs all products or the spectrum at every step. */
bool model_is_hindered_by(const secant_context *part);

/* The newest pairs whose yᵀy an init that declares `lean` was promised. */
static inline size_t model_promised_squares(const run_state *run) {
    const size_t reach = run->plugins[SECANT_INIT]->reach;
    return reach > 1 ? reach : 1;
}

/* Returns NULL for want of memory. The arena must outlive the model, which may take more of it. */
model *model_create(arena *memory, run_state *run, history *pairs);

/* Call it when the pairs, the metric or the scales have changed. */
void model_forget(model *self);

/* The first loop does not depend on the metric or on ζ. So it runs as soon as the pairs are final,
 * and the pass that follows it can be joined with the scaling's. */
void model_run_first_loop(model *self);

/* Whether the recursion is right for these scales; and whether it can also be used now. */
bool model_suits_two_loop(const model *self);
bool model_has_two_loop(const model *self);

typedef struct {
    double length, ghg; /* ‖B⁻¹g‖ and gᵀB⁻¹g */
} newton_step;

/* Runs the second loop, and makes the step −B⁻¹g in the space. */
newton_step model_solve(model *self);

/* Over the variables that are free at the iterate. The first returns NULL if the run has ended, and
 * the second if nothing has asked for the spectrum yet. */
spectrum *model_spectrum(model *self);
spectrum *model_known_spectrum(model *self);

/* Of the same B over a smaller subspace, until the next call; or NULL if the run has ended. */
spectrum *model_spectrum_on(model *self, const subspace *on);

#endif
