/* Plugins compiled against the first release's headers. Two have names that have since shipped. */
#include <math.h>
#include <secant/plugin.h>

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    scales->zeta = scales->zeta_c = secant_yy(pairs, 0, 0) / secant_sy(pairs, 0, 0);
    context->host->trace(context, "old_init", 1);
}

/* The exact step in a box. */
static void box(secant_context *context, const secant_model *model, double radius,
                secant_step *step) {
    for (size_t i = 0; i < model->dimension; i++) {
        const double g = model->g[i];
        step->z[i] =
            fabs(g) < model->lambda[i] * radius ? -g / model->lambda[i] : -copysign(radius, g);
        step->decrease -= step->z[i] * (g + model->lambda[i] * step->z[i] / 2);
        step->norm = fmax(step->norm, fabs(step->z[i]));
    }
    context->host->trace(context, "old_subproblem", 1);
}

static void judge(secant_context *context, const secant_trial *trial, secant_verdict *verdict) {
    verdict->accept = trial->rho > 0.01;
    verdict->radius = trial->step_norm * (trial->rho > 0.5 ? 3 : 0.4);
    context->host->trace(context, "old_radius", 1);
}

static bool create(secant_context *context) {
    context->n = 2;
    return true;
}

static void start(secant_context *context, double *x0) {
    (void)context;
    x0[0] = x0[1] = 3;
}

static double evaluate(secant_context *context, const double *x, double *g) {
    (void)context;
    g[0] = sinh(x[0]);
    g[1] = 4 * x[1];
    return cosh(x[0]) + 2 * x[1] * x[1];
}

static const secant_plugin old_init = {SECANT_INIT, "old", .init = init};
static const secant_plugin old_subproblem = {SECANT_SUBPROBLEM, "cubic", .subproblem = box};
static const secant_plugin old_radius = {SECANT_RADIUS, "wolfe", .radius = judge};
static const secant_plugin old_problem = {SECANT_PROBLEM, "old", .create = create, .start = start,
                                          .evaluate = evaluate};
SECANT_EXPORT(&old_init, &old_subproblem, &old_radius, &old_problem);
