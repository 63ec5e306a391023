/* The inner products of the stored pairs and the gradient. Include it through secant/plugin.h. */
#ifndef SECANT_PRODUCTS_H
#define SECANT_PRODUCTS_H

#include <float.h>
#include <secant/types.h>

/* SᵀS, SᵀY and YᵀY, each count×count; Sᵀg and Yᵀg; and gᵀg. SECANT_SY_LOWER is SᵀY with only the
 * entries i ≥ j filled in, which is all that the two-loop recursion reads. */
typedef enum secant_block {
    SECANT_SS = 0,
    SECANT_SY,
    SECANT_YY,
    SECANT_SG,
    SECANT_YG,
    SECANT_GG,
    SECANT_SY_LOWER
} secant_block;

/* Pair 0 is the newest. Read the products through the functions below. A plugin that declares
 * `on_demand` must: its arrays from ss to gg may be missing, and it pays for what it reads. */
typedef struct secant_pairs secant_pairs;
struct secant_pairs {
    size_t size;
    size_t count;
    const double *ss, *sy, *yy; /* count×count: sy[i * count + j] = sᵢᵀyⱼ */
    const double *sg, *yg;      /* count */
    double gg;
    /* count each: f and gᵀs at both ends of a pair's step, as they were measured */
    const double *f, *f_new, *slope, *slope_new;

    /* The host's, for the functions below. */
    double (*fetch_entry)(void *source, secant_block block, size_t i, size_t j);
    const double *(*fetch_block)(void *source, secant_block block);
    void *source;
};

/* Whether the arrays are missing, so that products are computed as they are read. */
static inline bool secant_is_on_demand(const secant_pairs *pairs) {
    return SECANT_HAS(pairs, source) && pairs->source;
}

static inline double secant_ss(const secant_pairs *pairs, size_t i, size_t j) {
    return pairs->ss ? pairs->ss[i * pairs->count + j]
                     : pairs->fetch_entry(pairs->source, SECANT_SS, i, j);
}
static inline double secant_sy(const secant_pairs *pairs, size_t i, size_t j) {
    return pairs->sy ? pairs->sy[i * pairs->count + j]
                     : pairs->fetch_entry(pairs->source, SECANT_SY, i, j);
}
static inline double secant_yy(const secant_pairs *pairs, size_t i, size_t j) {
    return pairs->yy ? pairs->yy[i * pairs->count + j]
                     : pairs->fetch_entry(pairs->source, SECANT_YY, i, j);
}
static inline double secant_sg(const secant_pairs *pairs, size_t i) {
    return pairs->sg ? pairs->sg[i] : pairs->fetch_entry(pairs->source, SECANT_SG, i, 0);
}
static inline double secant_yg(const secant_pairs *pairs, size_t i) {
    return pairs->yg ? pairs->yg[i] : pairs->fetch_entry(pairs->source, SECANT_YG, i, 0);
}
static inline double secant_gg(const secant_pairs *pairs) {
    return secant_is_on_demand(pairs) ? pairs->fetch_entry(pairs->source, SECANT_GG, 0, 0)
                                      : pairs->gg;
}

/* A whole block as an array, such as LAPACK takes. It lasts for the call. */
static inline const double *secant_products(const secant_pairs *pairs, secant_block block) {
    const double *const arrays[] = {pairs->ss, pairs->sy,  pairs->yy, pairs->sg,
                                    pairs->yg, &pairs->gg, pairs->sy};
    return secant_is_on_demand(pairs) ? pairs->fetch_block(pairs->source, block) : arrays[block];
}

/* sᵀy > ε‖s‖‖y‖: the test for storing a pair, unless the update has its own. */
static inline bool secant_has_curvature(double ss, double sy, double yy) {
    return sy > DBL_EPSILON * __builtin_sqrt(ss) * __builtin_sqrt(yy);
}

#endif
