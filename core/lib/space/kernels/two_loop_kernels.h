/* The three passes of the two-loop recursion, each of which reads only S or only Y; and the pass
 * that combines pairs.
 *
 * They are compiled for both precisions. In single precision the columns of S and Y hold floats,
 * whatever their pointers say, and are padded to twice KERNEL_TILE. Coefficients and sums are those
 * of the entries as they are stored, without their units. x and g are always doubles. */
#ifndef SECANT_SPACE_TWO_LOOP_KERNELS_H
#define SECANT_SPACE_TWO_LOOP_KERNELS_H

#include "space/kernels/kernels.h"

#include <secant/kinds.h>

/* A pass may end at any multiple of this within the padding. */
enum { ROW_BYTES = 64 };

/* y = (g_trial − g)/unit, unless it has been made already. Sums: those listed below, where g is
 * g_trial/unit and the older pair is the newest stored one; then for each column of S, its products
 * with y and with that g. */
typedef struct {
    kernel_basis basis;
    const double *g_trial;
    double unit;
    const void *s;
    void *y;
    bool has_y;
} short_pair_job;

/* The plain sums are without D. The last is g_trialᵀg_trial, in double precision, and without the
 * unit too. */
enum {
    PAIR_SY,
    PAIR_SG,
    PAIR_ABSOLUTE_SY,
    PAIR_YY,
    PAIR_GG,
    PAIR_Y_OLDER_Y,
    PAIR_S_OLDER_Y,
    PAIR_PLAIN_SS,
    PAIR_PLAIN_YY,
    PAIR_PLAIN_GG,
    SHORT_PAIR_SUMS
};

/* newest ← own·newest + of_older·older; nothing, if `newest` is NULL. */
typedef struct {
    void *newest;
    const void *older;
    double own, of_older;
} adjacent_mix;

/* Mixes s and y, lets a piece change D if there is one, and makes r = D⁻¹q for q = g/unit + Y·of_y.
 * Sums: those listed below; then for each column of Y, its products with r and with itself. */
typedef struct {
    kernel_basis basis;
    adjacent_mix mixes[2];
    secant_piece piece;
    void *user;
    size_t n;
    double unit;
    const double *of_y;
    void *r;
    size_t squares; /* the columns whose product with themselves is wanted */
} residual_job;

/* qᵀr; the newest sᵀs; the piece's; and one that is 0 unless it has left D out of range. */
enum { RESIDUAL_QR, RESIDUAL_SS, RESIDUAL_PIECE, RESIDUAL_OUT_OF_RANGE, RESIDUAL_SUMS };

/* s ← of_itself·s + S·of_s, over the first `terms` columns, and x_trial = x + unit·s, where an x of
 * NULL is 0. Sums: sᵀs, and the product of s with the newest stored one. */
typedef struct {
    kernel_basis basis;
    size_t terms;
    double of_itself;
    const double *of_s, *x;
    double unit;
    void *s;
    double *x_trial;
} short_step_job;

enum { STEP_SS, STEP_S_OLDER_S, SHORT_STEP_SUMS };

typedef struct {
    const void *vector;
    double weight;
    double g_unit; /* 0, unless the vector is g, whose entries are first divided by this */
} kernel_term;

/* to = Σ terms. The first `own` are of its kind, steps or gradients; the metric converts the rest.
 */
typedef struct {
    void *to;
    const kernel_term *terms;
    size_t own, count;
} kernel_mix;

/* Either may have the other, or itself, among its terms. No sums. */
typedef struct {
    kernel_mix s, y;
    const float *metric;
} combine_job;

/* Looks at a new D. Sums: one that is 0 unless it is out of range; and unless `former` is NULL,
 * those of t and t², and one that is 0 unless some |t| exceeds `most`. Here
 * t = (D − former)/(D + former), which is tanh of half the logarithm of their ratio. */
typedef struct {
    const float *metric, *former;
    double most;
} survey_job;

enum { SUM_OUT_OF_RANGE, SUM_OF_CHANGES, SUM_OF_SQUARED_CHANGES, SUM_OF_EXCESS, SURVEY_SUMS };

/* `squares` takes a kernel_basis, and sums the newest sᵀs and yᵀy. */
struct two_loop_kernels {
    kernel pair, residual, step, combine, survey, squares;
};

#endif
