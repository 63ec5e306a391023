/* The shape-changing (P,∞) norm of Burdakov and Yuan: max(‖P∥ᵀp‖∞, ‖P⊥ᵀp‖₂). The problem falls
 * apart into one for each eigenvector. */
#include "secular.h"

static void solve(secant_context *context, const secant_model *model, double radius,
                  secant_step *step) {
    (void)context;
    for (size_t i = 0; i < model->dimension; i++) {
        solve_in_ball(1, &model->lambda[i], &model->g[i], radius, &step->z[i]);
    }
    step->norm = largest_magnitude(model->dimension, step->z);
    step->decrease = secant_decrease(model, step->z);
}

static const secant_plugin plugin = {
    .kind = SECANT_SUBPROBLEM,
    .name = "pinf",
    .description = "The global solution in the shape-changing (P,∞) norm",
    .subproblem = solve,
};
SECANT_EXPORT(&plugin);
