/* The quasi-Newton matrix B of an iteration, which the update defines from the history and ζ.
 * Nothing is computed until it is asked for: where the update has a two-loop recursion, B⁻¹g takes
 * O(mn), and for ζ ≠ ζᶜ a Cholesky factorization too. The spectrum takes an eigenproblem. */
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

/* Whether ζ = ζᶜ > 0, as the passes of the recursion need; and whether the two loops can give B⁻¹g
 * now, by those passes or from all products. */
bool model_has_one_scale(const model *self);
bool model_has_loops(const model *self);

typedef struct {
    double length, ghg; /* ‖B⁻¹g‖ and gᵀB⁻¹g */
    double slope;       /* of the step that was made, which is −ghg but for rounding */
} newton_step;

/* Makes the step −B⁻¹g in the space. */
newton_step model_solve(model *self);

/* Whether the update has kept within the room of its compact form. If not, the run ends. */
bool model_admits_compact(run_state *run, const secant_compact *compact, size_t pairs);

/* Over the variables that are free at the iterate. The first returns NULL if the run has ended, and
 * the second if nothing has asked for the spectrum yet. */
spectrum *model_spectrum(model *self);
spectrum *model_known_spectrum(model *self);

/* Of the same B over a smaller subspace, until the next call; or NULL if the run has ended. */
spectrum *model_spectrum_on(model *self, const subspace *on);

#endif
