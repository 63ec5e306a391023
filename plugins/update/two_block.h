/* MSS and L-PSB share Ψ = [S, Y − ζS] and the shape M = [[−XᵀCX, Xᵀ], [X, 0]], with
 * C = sym(SᵀY) − ζSᵀS. They differ in X, and in the triangle of SᵀY that sym keeps. */
#ifndef SECANT_UPDATE_TWO_BLOCK_H
#define SECANT_UPDATE_TWO_BLOCK_H

#include "compact.h"

/* R⁻ᵀ, for the upper triangle of k rows that are `stride` apart. `work` holds a row. */
static inline void invert_transposed(size_t k, const double *r, size_t stride, double *inverse,
                                     double *work) {
    memset(inverse, 0, k * k * sizeof *inverse);
    for (size_t i = 0; i < k; i++) {
        const double pivot = 1 / r[i * stride + i];
        sum_rows((row_sum){i, i, r + i, stride, inverse, k}, work);
        for (size_t j = 0; j < i; j++) {
            inverse[i * k + j] = -pivot * work[j];
        }
        inverse[i * k + i] = pivot;
    }
}

/* sym takes `upper` of each entry above the diagonal of SᵀY, and the rest from its mirror image.
 * `work` holds count·(count + 1) numbers. */
static inline void two_block_form(secant_compact *compact, const secant_pairs *pairs,
                                  const used_pairs *used, double zeta, double upper,
                                  const double *x, double *restrict work) {
    const size_t k = used->count;
    append_columns(compact, pairs, used, 1, 0);
    append_columns(compact, pairs, used, -zeta, 1);
    double *row = work + k * k;
    for (size_t i = 0; i < k; i++) {
        for (size_t l = 0; l < k; l++) {
            const double share = i < l ? upper : 1 - upper;
            const double sym = share * used->sy[i * k + l] + (1 - share) * used->sy[l * k + i];
            row[l] = zeta * used->ss[i * k + l] - sym;
        }
        sum_rows((row_sum){k, k, row, 1, x, k}, work + i * k); /* −CX */
    }
    double *middle = compact->middle;
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < k; j++) {
            middle[(k + i) * 2 * k + j] = middle[j * 2 * k + k + i] = x[i * k + j];
        }
        sum_rows((row_sum){k, i + 1, x + i, k, work, k}, middle + i * 2 * k);
        for (size_t j = 0; j < i; j++) {
            middle[j * 2 * k + i] = middle[i * 2 * k + j];
        }
    }
}

#endif
