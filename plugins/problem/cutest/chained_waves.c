/* Chains of sines and exponentials. In the formulas a, b and c are neighbouring variables. */
#include "chain.h"
#include "elementary.h"

/* sin²(ζa) sin²(ζb) + (a² + b²)/20. */
static double genhumps_terms(const secant_context *context, links block) {
    double zeta = context->options[1], f = 0;
    ALIGNED double sine[BLOCK + 1], cosine[BLOCK + 1];
    SIMD for (size_t i = 0; i < block.count + 1; i++) { cosine[i] = zeta * block.x[i]; }
    sincos_array(block.count + 1, cosine, sine, cosine);
    SIMD_SUM(f) for (size_t i = 0; i < block.count; i++) {
        double a = block.x[i], b = block.x[i + 1], hump = sine[i] * sine[i + 1];
        f += hump * hump + 0.05 * (a * a + b * b);
        block.da[i] = 2 * zeta * hump * cosine[i] * sine[i + 1] + 0.1 * a;
        block.db[i] = 2 * zeta * hump * sine[i] * cosine[i + 1] + 0.1 * b;
    }
    return f;
}

static double genhumps(secant_context *context, const double *x, double *g) {
    return chain_sum(context, 2, genhumps_terms, x, g);
}

static void genhumps_start(secant_context *context, double *x0) {
    fill(context->n, x0, -506.2);
    x0[0] = -506;
}

/* −1/(1 + (a − b)²) − sin((πb + c)/2) − exp(−((a + c)/b − 2)²), with the SIF file's π. */
static double schmvett_terms(const secant_context *context, links block) {
    (void)context;
    const double pi = 3.14159265, *x = block.x;
    ALIGNED double sine[BLOCK], cosine[BLOCK], ratio[BLOCK], bell[BLOCK];
    SIMD for (size_t i = 0; i < block.count; i++) {
        cosine[i] = 0.5 * (pi * x[i + 1] + x[i + 2]);
        ratio[i] = (x[i] + x[i + 2]) / x[i + 1];
        bell[i] = -square(ratio[i] - 2);
    }
    sincos_array(block.count, cosine, sine, cosine);
    exp_in_place(block.count, bell);
    double f = 0;
    SIMD_SUM(f) for (size_t i = 0; i < block.count; i++) {
        double u = x[i] - x[i + 1], peak = 1 / (1 + u * u), peak_slope = 2 * u * peak * peak;
        double bell_slope = 2 * (ratio[i] - 2) * bell[i] / x[i + 1];
        f += -peak - sine[i] - bell[i];
        block.da[i] = peak_slope + bell_slope;
        block.db[i] = -peak_slope - 0.5 * pi * cosine[i] - bell_slope * ratio[i];
        block.dc[i] = bell_slope - 0.5 * cosine[i];
    }
    return f;
}

static double schmvett(secant_context *context, const double *x, double *g) {
    return chain_sum(context, 3, schmvett_terms, x, g);
}

/* (10/(n − 2) + c²)(2 − exp(−(a − b)²/(0.1 + c²))). */
static double tointgss_terms(const secant_context *context, links block) {
    const double least = 10 / (double)(context->n - 2), *x = block.x;
    ALIGNED double ratio[BLOCK], bell[BLOCK];
    SIMD for (size_t i = 0; i < block.count; i++) {
        double u = x[i] - x[i + 1];
        ratio[i] = u / (0.1 + square(x[i + 2]));
        bell[i] = -u * ratio[i];
    }
    exp_in_place(block.count, bell);
    double f = 0;
    SIMD_SUM(f) for (size_t i = 0; i < block.count; i++) {
        double c = x[i + 2], weight = least + c * c, slope = 2 * weight * bell[i] * ratio[i];
        f += weight * (2 - bell[i]);
        block.da[i] = slope;
        block.db[i] = -slope;
        block.dc[i] = c * (2 * (2 - bell[i]) - slope * ratio[i]);
    }
    return f;
}

static double tointgss(secant_context *context, const double *x, double *g) {
    return chain_sum(context, 3, tointgss_terms, x, g);
}

PROBLEMS(chained_waves) = {
    {PROBLEM("GENHUMPS", NULL, "a shallow bowl covered in humps"),
     OPTIONS(SIZE(5000, 2), REAL("ZETA", "frequency of the humps", 20, -1e9, 1e9)),
     .create = create_sized, .start = genhumps_start, .evaluate = genhumps},
    {PROBLEM("SCHMVETT", NULL, "chained function of Schmidt and Vetters"), OPTIONS(SIZE(5000, 3)),
     START_AT(0.5), .create = create_sized, .evaluate = schmvett},
    {PROBLEM("TOINTGSS", NULL, "chained Gaussians of Toint"), OPTIONS(SIZE(5000, 3)), START_AT(3),
     .create = create_sized, .evaluate = tointgss},
    {0}};
