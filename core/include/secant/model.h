/* What a subproblem solver may ask of the model. Include it through secant/plugin.h. */
#ifndef SECANT_MODEL_H
#define SECANT_MODEL_H

#include <float.h>
#include <secant/types.h>

typedef struct secant_step {
    size_t size;
    double *z;       /* model->dimension coordinates; arrives zeroed */
    double decrease; /* that the model predicts; positive */
    double norm;     /* of the step, in the norm that bounds it */
    double sigma;    /* the multiplier; arrives as NaN */
} secant_step;

/* The model gᵀz + ½ Σ λᵢzᵢ², in orthonormal eigenvectors of B. The first `rank` span the range of
 * Ψ. If dimension = rank + 1, the last is the direction of the rest of the gradient, with λ = ζᶜ.
 * The eigenvalues come in no particular order.
 *
 * A solver that declares `on_demand` gets these fields from secant_spectrum, and can do without the
 * eigenproblem where secant_cut_step serves. */
typedef struct secant_model secant_model;
struct secant_model {
    size_t size;
    size_t dimension, rank;
    const double *lambda, *g;

    /* The host's, for the functions below. */
    const secant_model *(*fetch_spectrum)(void *source);
    bool (*cut_step)(void *source, double radius, double least_share, secant_step *step);
    void *source;
};

static inline bool secant_model_is_on_demand(const secant_model *model) {
    return SECANT_HAS(model, source) && model->source;
}

/* The model with its fields filled in. Its dimension is 0 if the run has ended meanwhile. */
static inline const secant_model *secant_spectrum(const secant_model *model) {
    return secant_model_is_on_demand(model) ? model->fetch_spectrum(model->source) : model;
}

/* The Euclidean norm, which is scaled only if the plain sum of squares has left the range. */
static inline double secant_norm(size_t count, const double *v) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += v[i] * v[i];
    }
    if (sum > 1e-290 && sum < 1e290) {
        return __builtin_sqrt(sum);
    }
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        largest = __builtin_fabs(v[i]) > largest ? __builtin_fabs(v[i]) : largest;
    }
    sum = 0;
    for (size_t i = 0; largest > 0 && i < count; i++) {
        sum += (v[i] / largest) * (v[i] / largest);
    }
    return largest * __builtin_sqrt(sum);
}

/* The decrease that a model with its spectrum predicts for the step z. */
static inline double secant_decrease(const secant_model *spectrum, const double *z) {
    double decrease = 0;
    for (size_t i = 0; i < spectrum->dimension; i++) {
        decrease -= z[i] * (spectrum->g[i] + 0.5 * spectrum->lambda[i] * z[i]);
    }
    return decrease;
}

/* The fraction t ≤ 1 of a quasi-Newton step of that length which lies within the radius. It keeps
 * t(2 − t) of the whole step's decrease; if that is below least_share, the result is 0. */
static inline double secant_cut_fraction(double length, double radius, double least_share) {
    const double t = length <= radius ? 1 : radius / length;
    return t * (2 - t) >= least_share ? t : 0;
}

/* secant_cut_step, for a model with its spectrum. A step inside the region is formed in units of
 * the radius, as OBS* forms it, so that the two agree to the bit. */
static inline bool secant_cut_in_spectrum(const secant_model *spectrum, double radius,
                                          double least_share, secant_step *step) {
    const double *g = spectrum->g;
    const double *lambda = spectrum->lambda;
    double *z = step->z;
    bool is_convex = true;
    for (size_t i = 0; i < spectrum->dimension; i++) {
        is_convex = is_convex && lambda[i] > 0;
        z[i] = is_convex ? -g[i] / lambda[i] : 0;
    }
    const double length = secant_norm(spectrum->dimension, z);
    const double t = is_convex ? secant_cut_fraction(length, radius, least_share) : 0;
    const double unit = radius > 0 && radius <= DBL_MAX ? radius : 1;
    for (size_t i = 0; i < spectrum->dimension; i++) {
        z[i] = t == 1 ? -g[i] / unit * (1 / lambda[i]) * unit : t > 0 ? t * z[i] : 0;
    }
    step->norm = secant_norm(spectrum->dimension, z);
    step->decrease = secant_decrease(spectrum, z);
    step->sigma = t == 1 ? 0 : __builtin_nan("");
    return t > 0;
}

/* Takes the quasi-Newton step −B⁻¹g, cut back to the radius if it is longer, provided that B is
 * positive definite and the step keeps least_share of its decrease. Where the update has a two-loop
 * recursion, that needs no eigenproblem. If it returns true the step is made, and the solver should
 * return. Otherwise z is 0, and is the solver's to find. */
static inline bool secant_cut_step(const secant_model *model, double radius, double least_share,
                                   secant_step *step) {
    return secant_model_is_on_demand(model)
               ? model->cut_step(model->source, radius, least_share, step)
               : secant_cut_in_spectrum(model, radius, least_share, step);
}

#endif
