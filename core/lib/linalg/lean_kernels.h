/* The three passes of a lean run, each of which reads only S or only Y.
 *
 * They are compiled for both precisions. In single precision the columns of S and Y hold floats,
 * whatever their pointers say, and are padded to twice KERNEL_TILE. Coefficients and sums are those
 * of the entries as they are stored, without their units. x and g are always doubles. */
#ifndef SECANT_LINALG_LEAN_KERNELS_H
#define SECANT_LINALG_LEAN_KERNELS_H

#include "linalg/kernels.h"

#include <secant/kinds.h>

/* A pass may end at any multiple of this within the padding. */
enum { LEAN_ROW_BYTES = 64 };

/* y = (g_trial − g)/unit. Sums: those listed below, where g is g_trial/unit and the older pair is
 * the newest stored one; then for each column of S, its products with y and with that g. */
typedef struct {
    kernel_basis basis;
    const double *g_trial;
    double unit;
    const void *s;
    void *y;
} lean_pair_job;

/* The last is g_trialᵀg_trial, in double precision, and with neither D nor the unit. */
enum {
    LEAN_SY,
    LEAN_SG,
    LEAN_ABSOLUTE_SY,
    LEAN_YY,
    LEAN_GG,
    LEAN_Y_OLDER_Y,
    LEAN_S_OLDER_Y,
    LEAN_PLAIN_GG,
    LEAN_PAIR_SUMS
};

/* newest ← own·newest + of_older·older; nothing, if `newest` is NULL. */
typedef struct {
    void *newest;
    const void *older;
    double own, of_older;
} lean_mix;

/* Mixes s and y, lets a piece change D if there is one, and makes r = D⁻¹q for q = g/unit + Y·of_y.
 * Sums: those listed below; then for each column of Y, its products with r and with itself. */
typedef struct {
    kernel_basis basis;
    lean_mix mixes[2];
    secant_piece piece;
    void *user;
    size_t n;
    double unit;
    const double *of_y;
    void *r;
    size_t squares; /* the columns whose product with themselves is wanted */
} lean_middle_job;

/* qᵀr; the newest sᵀs; the piece's; and one that is 0 unless it has left D out of range. */
enum { MIDDLE_QR, MIDDLE_SS, MIDDLE_PIECE, MIDDLE_OUT_OF_RANGE, MIDDLE_SUMS };

/* s ← of_itself·s + S·of_s, over the first `terms` columns, and x_trial = x + unit·s. Sums: sᵀs,
 * and the product of s with the newest stored one. */
typedef struct {
    kernel_basis basis;
    size_t terms;
    double of_itself;
    const double *of_s, *x;
    double unit;
    void *s;
    double *x_trial;
} lean_step_job;

enum { STEP_SS, STEP_S_OLDER_S, LEAN_STEP_SUMS };

struct lean_kernels {
    kernel pair, middle, step;
};

#endif
