/* The loops over long vectors. Every vector is aligned to 64 bytes, and padded with zeros to a
 * multiple of KERNEL_TILE. Those here work in double precision, whatever the pairs are stored in.
 *
 * With a metric D, the loops act as if the variables were D^½x, though the vectors stay unscaled:
 * a product of two steps is weighted by D, and one of two gradients by D⁻¹. */
#ifndef SECANT_SPACE_KERNELS_H
#define SECANT_SPACE_KERNELS_H

#include "space/internal.h"
#include "support/box.h"

enum { KERNEL_TILE = 32 };

/* Entries, or columns, [first, last). */
typedef struct {
    size_t first, last;
} range;

/* V = [S Y g]: `pairs` steps, then pairs + 1 gradients. The trial s and y follow them. */
typedef struct {
    size_t pairs;
    const double *const *columns;
    float *metric; /* D, or NULL for the identity; its padding is 1 */
    bool far;      /* the vectors outgrow the caches: prefetch them, and store past the caches */
    bool single;   /* every column but g holds floats. Coefficients and sums leave the units out */
    bool streams;  /* the vectors are `far`, or could be if the last cache is shared */
} kernel_basis;

static inline bool is_step_column(size_t pairs, size_t column) {
    return column < pairs || column == 2 * pairs + 1;
}

static inline bool holds_floats(const kernel_basis *basis, size_t column) {
    return basis->single && column != 2 * basis->pairs;
}

/* s = V·coefficients, rounded as the pairs are, and x_trial = x + s. If x_trial is NULL, s stays
 * whole, as doubles. */
typedef struct {
    kernel_basis basis;
    const double *coefficients, *x;
    double unit;
    void *s; /* in that unit */
    double *x_trial;
} step_job;

enum { SUM_SS, SUM_SLOPE, STEP_SUMS }; /* sᵀs and gᵀs */

/* The step s = fraction·p, rounded as the pairs are, and x_trial = x + s. Where that leaves the
 * box, x_trial is projected, and s follows it. A mask has a byte for each variable, which is 1 if
 * it is fixed. */
typedef struct {
    kernel_basis basis;
    box bounds; /* its arrays need no padding or alignment */
    const double *p, *x;
    double fraction, unit;
    void *s; /* in that unit */
    double *x_trial;
    const uint8_t *fixed; /* these variables take their values from `stay` */
    const double *stay;
    uint8_t *fixed_after; /* gains the variables that a bound has stopped; it may be `fixed` */
} place_job;

/* After those of a step: the product with the newest stored s, without that one's unit; the count
 * of the variables that bounds have stopped; and the square of what they have taken off the step.
 */
enum { SUM_WITH_OLDER_S = STEP_SUMS, SUM_STOPPED, SUM_CUT_OFF, PLACE_SUMS };

/* Finds the variables that are binding at x, which are at a bound that g pushes them against, and
 * makes the trial's y. Without old_g, that is 0 in the variables that were fixed during the step.
 */
typedef struct {
    kernel_basis basis;
    box bounds;
    const double *x, *g;
    const uint8_t *fixed; /* during the step */
    uint8_t *binding;
    double *free_g; /* g, with 0 in the binding variables */
    double unit;
    void *y;             /* in that unit */
    const double *old_g; /* with its binding entries; or NULL */
} bind_job;

/* The variables that are binding, those of them that were not fixed, and those at a bound; gᵀs,
 * without the unit of s; and the square of the projected gradient. */
enum { SUM_BINDING, SUM_ENTERING, SUM_ACTIVE, SUM_NEW_SLOPE, SUM_PROJECTED, BIND_SUMS };

/* y = (g_trial − g)/unit, unless y is NULL since the trial's column has it already. Sums: those
 * listed below, and then each column's products with s, y and g_trial. */
typedef struct {
    kernel_basis basis;
    const double *g_trial;
    double unit;
    void *y;
} pair_job;

/* They are made only with a metric: g_trialᵀg_trial without it, and Σ|sᵢyᵢ|. */
enum { SUM_PLAIN_GG, SUM_ABSOLUTE_SY, SUM_PLAIN_SS, SUM_PLAIN_YY, PAIR_OWN_SUMS };
enum { WITH_S, WITH_Y, WITH_G, PAIR_PRODUCTS };

/* Where a column's products start: S, s, Y and y, and then g and g_trial, which counts as the
 * column after y. */
static inline size_t pair_sums_of(size_t pairs, size_t column) {
    const size_t g = 2 * pairs;
    const size_t others[] = {g + 2, pairs, g + 1, g + 3};
    const size_t place = column < g ? column + (column >= pairs) : others[column - g];
    return PAIR_OWN_SUMS + PAIR_PRODUCTS * place;
}

static inline size_t pair_sums(size_t pairs) {
    return PAIR_OWN_SUMS + PAIR_PRODUCTS * (2 * pairs + 4);
}

typedef enum {
    GRAM_WHOLE,
    GRAM_WITH_METRIC, /* the products that depend on D */
    GRAM_OF_LOOPS,    /* the sᵢᵀyⱼ in which sᵢ is not the newer */
    GRAM_DIAGONAL
} gram_part;

/* A part of the lower triangle of a Gram matrix, over the variables that are not fixed. Its rows
 * are V's columns and then the trial s. Sums: the entries of each of these rows in turn. */
typedef struct {
    kernel_basis basis;
    gram_part part;
    range rows;
    const uint8_t *fixed; /* NULL is none */
} gram_job;

/* The columns that a row has entries in. */
static inline range gram_row(const gram_job *job, size_t row) {
    const size_t pairs = job->basis.pairs;
    if (job->part == GRAM_OF_LOOPS) {
        return row >= pairs && row < 2 * pairs ? (range){row - pairs, pairs} : (range){0, 0};
    }
    if (job->part == GRAM_DIAGONAL) {
        return (range){row, row + 1};
    }
    return (range){job->part == GRAM_WITH_METRIC && row >= pairs ? pairs : 0, row + 1};
}

static inline size_t gram_sums(const gram_job *job) {
    size_t count = 0;
    for (size_t row = job->rows.first; row < job->rows.last; row++) {
        count += gram_row(job, row).last - gram_row(job, row).first;
    }
    return count;
}

/* The same over the variables that are fixed, but not in `except`, which may be NULL. */
typedef struct {
    gram_job gram;
    const uint8_t *except;
    bool clears; /* it then sets those variables to 0 in the columns */
} fixed_gram_job;

/* One column's products with the columns [first, last), which are all steps or all gradients. */
typedef struct {
    uint16_t row, first, last;
} product_run;

enum { MOST_PRODUCTS = 4 * SECANT_MAX_MEMORY + 16 };

/* Up to that many of the products of V's columns. Sums: those of each run in turn. */
typedef struct {
    kernel_basis basis;
    const product_run *runs;
    size_t run_count, sum_count;
} products_job;

#define METRIC_LEAST 1e-30F
#define METRIC_MOST 1e30F

/* Does a job on the entries [begin, end), and writes its sums over them. */
typedef void (*kernel)(const void *job, size_t begin, size_t end, double *sums);

typedef struct {
    const char *name;
    kernel step, place, bind, pair, gram, fixed_gram, products;
    double (*squared_norm)(size_t n, const double *v); /* any alignment and length */
    const struct two_loop_kernels *by_precision[2];    /* of the pairs: double, and single */
} kernel_set;

/* The sets that this processor can run, by index, fastest first; NULL past the last. */
const kernel_set *kernels_available(size_t index);

#endif
