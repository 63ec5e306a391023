/* Steihaug's truncated conjugate gradients. They do not depend on the choice of orthonormal basis,
 * so on the diagonal model they take the steps that they would take on long vectors. */
#include "../dot.h"
#include "diagonal.h"

/* Residual and direction are kept in units of ‖g‖, so that their squares stay in range. */
typedef struct {
    size_t k;
    double *z;
    double residual[MAX_DIMENSION], direction[MAX_DIMENSION];
} cg_state;

/* The t ≥ 0 at which z + t·direction meets the boundary, by the root that does not cancel. */
static double distance_to_boundary(const cg_state *cg, double radius) {
    const double used = secant_norm(cg->k, cg->z) / radius;
    const double room = fmax((1 - used) * (1 + used), 0);
    const double along = dot(cg->k, cg->z, cg->direction) / radius;
    const double dd = dot(cg->k, cg->direction, cg->direction);
    const double root = sqrt(along * along + dd * room);
    return radius * (along > 0 ? room / (root + along) : (root - along) / dd);
}

/* Returns false once the step has reached the boundary. */
static bool advance(cg_state *cg, const double *lambda, double gnorm, double radius) {
    const double rr = dot(cg->k, cg->residual, cg->residual);
    double curvature = 0;
    for (size_t i = 0; i < cg->k; i++) {
        curvature += lambda[i] * cg->direction[i] * cg->direction[i];
    }
    const double limit = distance_to_boundary(cg, radius);
    const double alpha = rr / curvature;
    const bool inside = curvature > 0 && alpha * gnorm < limit;
    for (size_t i = 0; i < cg->k; i++) {
        cg->z[i] += (inside ? alpha * gnorm : limit) * cg->direction[i];
    }
    if (!inside) {
        return false;
    }
    for (size_t i = 0; i < cg->k; i++) {
        cg->residual[i] -= alpha * lambda[i] * cg->direction[i];
    }
    const double beta = dot(cg->k, cg->residual, cg->residual) / rr;
    for (size_t i = 0; i < cg->k; i++) {
        cg->direction[i] = cg->residual[i] + beta * cg->direction[i];
    }
    return isfinite(beta);
}

static void solve(secant_context *context, const secant_model *model, double radius,
                  secant_step *step) {
    (void)context;
    cg_state cg;
    cg.k = model->dimension;
    cg.z = step->z;
    const double gnorm = secant_norm(cg.k, model->g);
    const double tolerance = fmin(0.5, sqrt(gnorm));
    for (size_t i = 0; i < cg.k; i++) {
        cg.residual[i] = cg.direction[i] = -model->g[i] / gnorm;
    }
    /* Rounding can call for more than the k steps of exact arithmetic. */
    for (size_t i = 0; gnorm > 0 && i < 4 * cg.k; i++) {
        if (!advance(&cg, model->lambda, gnorm, radius) ||
            secant_norm(cg.k, cg.residual) <= tolerance) {
            break;
        }
    }
    step->norm = secant_norm(cg.k, step->z);
    step->decrease = secant_decrease(model, step->z);
}

static const secant_plugin plugin = {
    .kind = SECANT_SUBPROBLEM,
    .name = "cg",
    .description = "Steihaug's truncated CG, to a residual of min(0.5, √‖g‖)·‖g‖",
    .subproblem = solve,
};
SECANT_EXPORT(&plugin);
