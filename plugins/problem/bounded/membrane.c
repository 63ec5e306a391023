/* A membrane on the unit square, fixed at its edge, under a load C. On an N × N grid of inner
 * points with spacing h, f = ½ Σ (vᵢ − vⱼ)² over neighbours − C·h²·Σ vᵢ. The two problems differ in
 * what stops it. */
#include "problems.h"

#include <math.h>

enum { SIDE, LOAD };

#define SIDE_OPTION                                                                                \
    { "N", "points on a side; n = N²", SECANT_INTEGER, 100, 1, 3e4, NULL }
#define LOAD_OPTION(value)                                                                         \
    { "C", "the load", SECANT_REAL, value, -1e6, 1e6, NULL }

/* A function of a point of the square. */
typedef double (*surface)(double p, double q);

static double to_edge(double p, double q) { return fmin(fmin(p, 1 - p), fmin(q, 1 - q)); }

static double below_edge(double p, double q) { return -to_edge(p, q); }

/* A dome, with ridges that break up the region of contact. */
static double hill(double p, double q) {
    const double dome = 16 * p * (1 - p) * q * (1 - q);
    return dome * dome * (1 + 0.2 * sin(11 * p) * sin(7 * q)) - 0.1;
}

static const double *sample(secant_context *context, surface height) {
    const size_t side = (size_t)context->options[SIDE];
    const double h = 1 / (context->options[SIDE] + 1);
    context->n = side * side;
    double *values = context->host->allocate(context, context->n, sizeof *values);
    for (size_t i = 0; values && i < side; i++) {
        for (size_t j = 0; j < side; j++) {
            values[i * side + j] = height((double)(i + 1) * h, (double)(j + 1) * h);
        }
    }
    return values;
}

static bool create_torsion(secant_context *context) {
    context->lower = sample(context, below_edge);
    context->upper = sample(context, to_edge);
    return context->lower && context->upper;
}

static bool create_obstacle(secant_context *context) {
    context->lower = sample(context, hill);
    return context->lower != NULL;
}

static void start(secant_context *context, double *x0) {
    for (size_t i = 0; i < context->n; i++) {
        x0[i] = fmax(context->lower[i], 0);
    }
}

/* g = Av − load, so f = vᵀ(g − load)/2. */
static double energy(size_t side, double load, const double *v, double *g) {
    double f = 0;
    for (size_t i = 0; i < side; i++) {
        double of_row = 0;
        for (size_t j = 0, k = i * side; j < side; j++, k++) {
            const double across = (j > 0 ? v[k - 1] : 0) + (j + 1 < side ? v[k + 1] : 0);
            const double along = (i > 0 ? v[k - side] : 0) + (i + 1 < side ? v[k + side] : 0);
            g[k] = 4 * v[k] - across - along - load;
            of_row += v[k] * (g[k] - load);
        }
        f += of_row / 2;
    }
    return f;
}

static double evaluate(secant_context *context, const double *v, double *g) {
    const size_t side = (size_t)context->options[SIDE];
    return energy(side, context->options[LOAD] / (double)((side + 1) * (side + 1)), v, g);
}

static void hessp(secant_context *context, const double *x, const double *v, double *hv) {
    (void)x;
    energy((size_t)context->options[SIDE], 0, v, hv);
}

const secant_plugin torsion_problem = {
    BOUNDED_PROBLEM("TORSION"),
    .description =
        "Elastic-plastic torsion of a square bar: |v| is at most the distance to the edge",
    .options = (const secant_option[]){SIDE_OPTION, LOAD_OPTION(5), {0}},
    .create = create_torsion,
    .start = start,
    .evaluate = evaluate,
    .hessp = hessp,
};

const secant_plugin obstacle_problem = {
    BOUNDED_PROBLEM("OBSTACLE"),
    .description = "A membrane that is stretched over a ridged hill, which bounds it from below",
    .options = (const secant_option[]){SIDE_OPTION, LOAD_OPTION(-1), {0}},
    .create = create_obstacle,
    .start = start,
    .evaluate = evaluate,
    .hessp = hessp,
};
