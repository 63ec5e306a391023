/* The loops over long vectors. Every vector is aligned to 64 bytes, and padded with zeros to a
 * multiple of KERNEL_TILE.
 *
 * With a metric D, the loops act as if the variables were D^½x, though the vectors stay unscaled:
 * a product of two steps is weighted by D, and one of two gradients by D⁻¹. */
#ifndef SECANT_SPACE_KERNELS_H
#define SECANT_SPACE_KERNELS_H

#include "space/internal.h"
#include "support/box.h"

enum { KERNEL_TILE = 32, KERNEL_MAX_SUMS = 4 * SECANT_MAX_MEMORY + 16 };

/* V = [S Y g]: `pairs` steps, then pairs + 1 gradients. */
typedef struct {
    size_t pairs;
    const double *const *columns;
    float *metric; /* D, or NULL for the identity; its padding is 1 */
    bool far;      /* the vectors outgrow the caches: prefetch them, and store past the caches */
} kernel_basis;

/* What a step in a box also needs. A mask has a byte for each variable, which is 1 if it is fixed.
 */
typedef struct {
    box bounds;           /* its arrays need no padding or alignment */
    const uint8_t *fixed; /* these variables take their values from `stay` */
    const double *stay;
    uint8_t *fixed_after; /* gains the variables that a bound has stopped; it may be `fixed` */
} kernel_projection;

/* s = V·coefficients and x_trial = x + s. Sums: Vᵀs, then sᵀs. In a box, x_trial is projected, s
 * follows it, and one more sum counts the variables that bounds have stopped. */
typedef struct {
    kernel_basis basis;
    const double *coefficients, *x;
    double *s, *x_trial;
    kernel_projection projection;
} step_job;

/* What a pair in a box also needs. A variable is binding, and so fixed for the next step, if it
 * ends at a bound, and g_trial pushes it outwards. */
typedef struct {
    box bounds;
    const double *x_trial;
    const uint8_t *fixed; /* during the step */
    uint8_t *fixed_after;
    double *free_g; /* g_trial, with 0 in the variables that are fixed at the end */
} kernel_binding;

/* y = g_trial − g. Sums: for each of V's columns, then s, its products with y and with g_trial;
 * then those listed below. In a box, free_g takes the place of g_trial in the sums, and y is 0 in
 * the variables that were fixed during the step. */
typedef struct {
    kernel_basis basis;
    const double *s, *g_trial;
    double *y;
    kernel_binding binding;
} pair_job;

/* The last two are made only with a metric: g_trialᵀg_trial without it, and Σ|sᵢyᵢ|. */
enum { SUM_YY, SUM_YG, SUM_GG, SUM_PLAIN_GG, SUM_ABSOLUTE_SY, PAIR_OWN_SUMS };

/* In a box there are more: how many variables end binding, and at a bound; g_trialᵀs; and the
 * square of the projected gradient. */
enum { SUM_BINDING = PAIR_OWN_SUMS, SUM_ACTIVE, SUM_SLOPE, SUM_PROJECTED, BOX_PAIR_OWN_SUMS };

/* Redoes the products that depend on D. Sums: for each column c in [first, last), its products with
 * the columns of its kind up to c; then one that is 0 unless D is out of range. */
typedef struct {
    kernel_basis basis;
    size_t first, last;
} rescale_job;

/* Products over the variables that are not fixed, or for fixed_gram over those that are. The
 * columns are V's, and then a step. Sums: for each column c in [first, last), its products with
 * those up to c. */
typedef struct {
    kernel_basis basis;
    size_t first, last;
    const uint8_t *fixed; /* NULL is none */
} gram_job;

/* One column's products with the columns [first, last), which are all steps or all gradients. */
typedef struct {
    uint16_t row, first, last;
} product_run;

/* Any of the products of V's columns. Sums: those of each run in turn, without the units. */
typedef struct {
    kernel_basis basis;
    bool single; /* whether S and Y hold floats */
    const product_run *runs;
    size_t run_count, sum_count;
} products_job;

static inline size_t gram_sums(const gram_job *job) {
    return (job->last * (job->last + 1) - job->first * (job->first + 1)) / 2;
}

#define METRIC_LEAST 1e-30F
#define METRIC_MOST 1e30F

static inline size_t first_of_kind(size_t pairs, size_t column) {
    return column < pairs ? 0 : pairs;
}

/* Does a job on the entries [begin, end), and writes its sums over them. */
typedef void (*kernel)(const void *job, size_t begin, size_t end, double *sums);

typedef struct {
    const char *name;
    kernel step, pair, rescale, box_step, box_pair, gram, fixed_gram, products;
    double (*squared_norm)(size_t n, const double *v); /* any alignment and length */
    kernel single_gram; /* gram, where S and Y hold floats and nothing is fixed */
    const struct two_loop_kernels *by_precision[2]; /* of the pairs: double, and single */
} kernel_set;

/* The sets that this processor can run, by index, fastest first; NULL past the last. */
const kernel_set *kernels_available(size_t index);

#endif
