/* OBS*: the orthonormal-basis method of Brust, Erway and Marcia, for a dense initial matrix. The
 * host has already changed to that basis, where ζᶜ is one more eigenvalue. */
#include "secular.h"

enum { CUT_SHARE, CUT_AFTER };

static const secant_option options[] = {
    [CUT_SHARE] = {"cut_share",
                   "Take −B⁻¹g, cut back to Δ, if B is positive definite and that keeps this share "
                   "of its decrease. Below 1 it allows a lean run",
                   SECANT_REAL, 1, 0, 1, NULL},
    [CUT_AFTER] =
        {"cut_after",
         "No step is cut in this many first iterations, whose few pairs make the solution cheap",
         SECANT_INTEGER, 5, 0, 1e9, NULL},
    {0},
};

/* Without the cut, a quarter of the steps need every product, and a lean run gains little. */
static bool create(secant_context *context) {
    context->cut_share = context->options[CUT_SHARE];
    context->cut_after = (int64_t)context->options[CUT_AFTER];
    context->lean = context->cut_share < 1;
    return true;
}

/* A share t of −B⁻¹g gains t(2 − t) of its decrease, which no step within Δ can exceed. */
static bool cut_newton_step(const secant_model *model, double radius, double least, double *z) {
    for (size_t i = 0; i < model->dimension; i++) {
        if (!(model->lambda[i] > 0)) {
            return false;
        }
        z[i] = -model->g[i] / model->lambda[i];
    }
    const double share = radius / norm_of(model->dimension, z);
    for (size_t i = 0; i < model->dimension; i++) {
        z[i] *= share;
    }
    return share > 0 && share < 1 && share * (2 - share) >= least;
}

static void solve(secant_context *context, const secant_model *model, double radius,
                  secant_step *step) {
    const double least = secant_cut_share(context);
    if (least == 1 || !cut_newton_step(model, radius, least, step->z)) {
        step->sigma = solve_in_ball(model->dimension, model->lambda, model->g, radius, step->z);
    }
    step->norm = norm_of(model->dimension, step->z);
    step->decrease = model_decrease(model, step->z);
}

static const secant_plugin plugin = {
    .kind = SECANT_SUBPROBLEM,
    .name = "obs",
    .description = "OBS*: the global solution in the Euclidean norm, hard case included",
    .options = options,
    .create = create,
    .subproblem = solve,
    .lean = true,
};
SECANT_EXPORT(&plugin);
