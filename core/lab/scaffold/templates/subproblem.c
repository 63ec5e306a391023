/* A subproblem solver: reduce g'z + sum(lambda_i z_i^2)/2 within the radius. The coordinates are
 * those of the model's eigenvectors, so the Hessian is diagonal. This one bounds each coordinate
 * on its own, which makes the region a box. */
#include <secant/plugin.h>

#include <math.h>

static void subproblem(secant_context *context, const secant_model *model, double radius,
                       secant_step *step) {
    (void)context;
    if (secant_cut_step(model, radius, 1, step)) {
        return; /* the quasi-Newton step fits, and L-BFGS needs no eigenproblem to find it */
    }
    model = secant_spectrum(model);
    step->decrease = 0;
    step->norm = 0;
    for (size_t i = 0; i < model->dimension; i++) {
        const double g = model->g[i];
        const double lambda = model->lambda[i];
        const double z = fabs(g) < lambda * radius ? -g / lambda : -copysign(radius, g);
        step->z[i] = z;
        step->decrease -= z * (g + 0.5 * lambda * z);
        step->norm = fmax(step->norm, fabs(z));
    }
}

static const secant_plugin plugin = {
    .kind = SECANT_SUBPROBLEM,
    .name = "@NAME@",
    .description = "The exact step in a box along the model's eigenvectors",
    .subproblem = subproblem,
    .on_demand = true, /* it reads the model only through secant_spectrum */
};
SECANT_EXPORT(&plugin);
