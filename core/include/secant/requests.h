/* How a plugin asks for f, g and products with the Hessian. Include it through secant/plugin.h.
 *
 * A request names a vector v by its coefficients in the span that the plugin sees:
 * - an init, or a rule for pairs: s₀ … sₖ₋₁, y₀ … yₖ₋₁ and g, as in its secant_pairs;
 * - a subproblem solver: the eigenvectors of its model;
 * - a radius rule: the step p.
 * It starts from the iterate x; for a rule for pairs, that is the one which the verdict has left.
 * Everything is in the scaled variables, and v is 0 in those that bounds fix. */
#ifndef SECANT_REQUESTS_H
#define SECANT_REQUESTS_H

#include <secant/types.h>

/* What is counted apart. The first two are the parts of an evaluation, and can be joined with |. */
enum { SECANT_VALUE = 1, SECANT_GRADIENT = 2, SECANT_PRODUCT = 4 };

typedef struct secant_query {
    size_t size;
    int wanted;                 /* f, g or both at x + v; or the product Hv at x */
    const double *coefficients; /* `count` of them; the rest are 0 */
    size_t count;
    double random;   /* v also gains a vector of this length, in a uniformly random direction */
    bool from_start; /* for a rule for pairs: x is where the step began */
} secant_query;

/* The pair s = v and y = g(x + v) − g(x), or y = Hv. Bounds cut the first kind of s short. For a
 * value alone there is only f_new. It lasts until the next request, or the end of the call. */
typedef struct secant_answer {
    size_t size;
    /* f and gᵀs at both ends; for a product, as the second-order expansion has them. Outside the
     * domain f_new is +∞, and what depends on y is NaN. */
    double f, f_new, slope, slope_new;
    double ss, sy, yy;
    size_t dimension;              /* of the span */
    const double *with_s, *with_y; /* the products of the span's vectors with s, and with y */
} secant_answer;

typedef struct secant_span {
    size_t dimension; /* 0 if the plugin cannot ask now */
    bool is_of_pairs; /* it is then 2k + 1 for k pairs */
} secant_span;

typedef struct secant_oracle secant_oracle;
struct secant_oracle {
    size_t size;
    secant_span (*span)(secant_oracle *oracle);
    /* Returns NULL if the run has ended, and the plugin should then return. */
    const secant_answer *(*ask)(secant_oracle *oracle, const secant_query *query);
    /* For a rule for pairs: once its revision has been made, the last answer becomes the newest
     * pair. Returns false if the run has ended. */
    bool (*store)(secant_oracle *oracle);
};

#endif
