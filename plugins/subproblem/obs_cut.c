/* A share t of −B⁻¹g gains t(2 − t) of its decrease, which no step within Δ can exceed. So the step
 * that is only cut back to Δ has a known share of the optimal decrease, and needs no eigenvalues.
 */
#include "secular.h"

enum { SHARE, AFTER };

static const secant_option options[] = {
    [SHARE] = {"share", "The least share of its decrease that a cut step must keep", SECANT_REAL,
               0.02, 0, 1, NULL},
    [AFTER] = {"after",
               "No step is cut in this many first iterations, whose few pairs make OBS* cheap",
               SECANT_INTEGER, 5, 0, 1e9, NULL},
    {0},
};

static bool create(secant_context *context) {
    context->cut_share = context->options[SHARE];
    context->cut_after = (int64_t)context->options[AFTER];
    return true;
}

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
    if (!cut_newton_step(model, radius, secant_cut_share(context), step->z)) {
        step->sigma = solve_in_ball(model->dimension, model->lambda, model->g, radius, step->z);
    }
    step->norm = norm_of(model->dimension, step->z);
    step->decrease = model_decrease(model, step->z);
}

static const secant_plugin plugin = {
    .kind = SECANT_SUBPROBLEM,
    .name = "obs_cut",
    .description =
        "−B⁻¹g, cut back to Δ, if B is positive definite and that loses little; else OBS*",
    .options = options,
    .create = create,
    .subproblem = solve,
    .replaceable = true,
    .lean = true,
};
SECANT_EXPORT(&plugin);
