/* On span(S) and the rest of span(Y), MSS is [A Cᵀ; C ζI], where A and C come from the pairs alone.
 * That is positive definite only if ζ exceeds the largest eigenvalue of CA⁻¹Cᵀ, which grows with m,
 * and which BFGS adds by itself. Its trace is an upper bound, and close, since its rank is low. */
#include "geometric.h"

enum { SHARE = OWN_OPTIONS, RANK_TOLERANCE };

static const secant_option options[] = {
    GEOMETRIC_OPTIONS,
    [SHARE] = {"share", "ζ gains this times tr(CA⁻¹Cᵀ); at 1, MSS is positive definite if A is",
               SECANT_REAL, 0.5, 0, 100, NULL},
    [RANK_TOLERANCE] = {"rank_tolerance", "As the update's, for the pivots of SᵀS", SECANT_REAL,
                        1e-4, 1e-12, 0.5, NULL},
    {0},
};

/* A pivot of A below this share of the largest is rounding. */
static const double LEAST_PIVOT = 1e-12;

/* Each matrix has room for memory² entries. Pairs are divided by ‖s‖. */
typedef struct {
    size_t count, *used, *order;
    double *unit, *factor, *inside, *outside;
} workspace;

static bool create(secant_context *context) {
    workspace *work = context->state;
    const size_t m = context->memory;
    work->used = context->host->allocate(context, 2 * m, sizeof(size_t));
    work->unit = context->host->allocate(context, m * (3 * m + 1), sizeof(double));
    if (!work->used || !work->unit) {
        return false;
    }
    work->order = work->used + m;
    work->factor = work->unit + m;
    work->inside = work->factor + m * m;
    work->outside = work->inside + m * m;
    return true;
}

/* Overwrites v with R⁻ᵀv, for the first `rank` rows of a factor that is k wide. */
static void solve_transposed(size_t rank, size_t k, const double *factor, double *v,
                             size_t stride) {
    for (size_t i = 0; i < rank; i++) {
        for (size_t l = 0; l < i; l++) {
            v[i * stride] -= factor[l * k + i] * v[l * stride];
        }
        v[i * stride] /= factor[i * k + i];
    }
}

static double unit_product(const workspace *work, const double *products, size_t k, size_t i,
                           size_t j) {
    return products[i * k + j] * work->unit[i] * work->unit[j];
}

/* Lists the independent steps. Row j of `inside` is then yⱼ in an orthonormal basis of them. */
static void project_onto_steps(secant_context *context, const secant_pairs *pairs,
                               workspace *work) {
    const size_t k = pairs->count;
    for (size_t i = 0; i < k; i++) {
        work->unit[i] = 1 / sqrt(pairs->ss[i * k + i]);
    }
    for (size_t at = 0; at < k * k; at++) {
        work->factor[at] = at / k == at % k ? 1 : unit_product(work, pairs->ss, k, at / k, at % k);
    }
    work->count = context->host->pivoted_cholesky(k, work->factor, context->options[RANK_TOLERANCE],
                                                  work->used);
    for (size_t j = 0; j < k; j++) {
        for (size_t i = 0; i < work->count; i++) {
            work->inside[j * k + i] = unit_product(work, pairs->sy, k, work->used[i], j);
        }
        solve_transposed(work->count, k, work->factor, work->inside + j * k, 1);
    }
}

/* The product of yᵢ and yⱼ outside the span of the steps. */
static double outside_product(const workspace *work, const secant_pairs *pairs, size_t i,
                              size_t j) {
    const size_t k = pairs->count;
    double product = unit_product(work, pairs->yy, k, i, j);
    for (size_t l = 0; l < work->count; l++) {
        product -= work->inside[i * k + l] * work->inside[j * k + l];
    }
    return product;
}

/* Factors A, which has the products with the newer y. Where it is indefinite, only its positive
 * pivots count. Returns their number. */
static size_t factor_curvature(secant_context *context, const secant_pairs *pairs,
                               workspace *work) {
    const size_t r = work->count;
    for (size_t at = 0; at < r * r; at++) {
        const size_t i = work->used[at / r];
        const size_t j = work->used[at % r];
        work->factor[at] =
            unit_product(work, pairs->sy, pairs->count, i > j ? i : j, i > j ? j : i);
    }
    return context->host->pivoted_cholesky(r, work->factor, LEAST_PIVOT, work->order);
}

static double coupling(secant_context *context, const secant_pairs *given) {
    const secant_pairs *pairs = &(secant_pairs){.count = given->count,
                                                .ss = secant_products(given, SECANT_SS),
                                                .sy = secant_products(given, SECANT_SY),
                                                .yy = secant_products(given, SECANT_YY)};
    workspace *work = context->state;
    project_onto_steps(context, pairs, work);
    const size_t rank = factor_curvature(context, pairs, work);
    for (size_t i = 0; i < rank; i++) {
        for (size_t j = 0; j < rank; j++) {
            work->outside[i * rank + j] = outside_product(work, pairs, work->used[work->order[i]],
                                                          work->used[work->order[j]]);
        }
        solve_transposed(rank, work->count, work->factor, work->outside + i * rank, 1);
    }
    double trace = 0;
    for (size_t j = 0; j < rank; j++) {
        solve_transposed(rank, work->count, work->factor, work->outside + j, rank);
        trace += work->outside[j * rank + j];
    }
    return trace;
}

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    /* The whole matrices first, so that the entries read next are already measured. */
    const double needed = fmax(0, coupling(context, pairs));
    geometric_scales(context, pairs, 1, scales);
    scales->zeta += context->options[SHARE] * needed;
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "schur",
    .description =
        "ζᶜ as in `geometric`, and ζ above it by a share of what keeps MSS positive definite",
    .options = options,
    .state_size = sizeof(workspace),
    .create = create,
    .init = init,
    .replaceable = true,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
