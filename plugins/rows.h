/* Products and triangular solves of small row-major matrices, as sums of rows. Every processor
 * adds the same terms in the same order, so the ranks of a solve get the same bits. */
#ifndef SECANT_PLUGINS_ROWS_H
#define SECANT_PLUGINS_ROWS_H

#include <stddef.h>

/* Every 64-bit processor has vectors of two doubles. */
typedef double two_doubles __attribute__((vector_size(16), aligned(8), may_alias));

enum { MOST_ROW_SUMS = 8 }; /* vectors that stay in registers */

/* Σ weights[l·weight_stride]·rows[l·row_stride + j] over l < count, for each j < width. */
typedef struct {
    size_t count, width;
    const double *weights;
    size_t weight_stride;
    const double *rows;
    size_t row_stride;
} row_sum;

/* The vector that ends an odd width overlaps the one before it. */
static inline __attribute__((always_inline)) size_t sum_columns(const row_sum *sum, size_t first,
                                                                size_t vectors, double *out) {
    const size_t end = first + 2 * vectors < sum->width ? first + 2 * vectors : sum->width;
    two_doubles sums[MOST_ROW_SUMS];
    for (size_t v = 0; v < vectors; v++) {
        sums[v] = (two_doubles){0};
    }
    for (size_t l = 0; l < sum->count; l++) {
        const double weight = sum->weights[l * sum->weight_stride];
        const double *row = sum->rows + l * sum->row_stride;
        for (size_t v = 0; v < vectors; v++) {
            sums[v] +=
                weight * *(const two_doubles *)(row + (v + 1 < vectors ? first + 2 * v : end - 2));
        }
    }
    for (size_t v = 0; v < vectors; v++) {
        *(two_doubles *)(out + (v + 1 < vectors ? first + 2 * v : end - 2)) = sums[v];
    }
    return end;
}

#ifdef __x86_64__
typedef double four_doubles __attribute__((vector_size(32), aligned(8), may_alias));

enum { WIDE_ROW = 4 * MOST_ROW_SUMS };

/* Takes whole blocks of columns, and returns where they end. */
__attribute__((target("avx2"))) static inline size_t sum_wide_columns(const row_sum *sum,
                                                                      double *out) {
    size_t first = 0;
    for (; first + WIDE_ROW <= sum->width; first += WIDE_ROW) {
        four_doubles sums[MOST_ROW_SUMS] = {0};
        for (size_t l = 0; l < sum->count; l++) {
            const double *row = sum->rows + l * sum->row_stride + first;
            for (size_t v = 0; v < MOST_ROW_SUMS; v++) {
                sums[v] +=
                    sum->weights[l * sum->weight_stride] * *(const four_doubles *)(row + 4 * v);
            }
        }
        for (size_t v = 0; v < MOST_ROW_SUMS; v++) {
            *(four_doubles *)(out + first + 4 * v) = sums[v];
        }
    }
    return first;
}
#endif

/* `out` must not be among the rows or the weights. */
static inline void sum_rows(row_sum sum, double *out) {
    if (sum.width == 1) {
        out[0] = 0;
        for (size_t l = 0; l < sum.count; l++) {
            out[0] += sum.weights[l * sum.weight_stride] * sum.rows[l * sum.row_stride];
        }
        return;
    }
    size_t j = 0;
#ifdef __x86_64__
    if (sum.width >= WIDE_ROW && __builtin_cpu_supports("avx2")) {
        j = sum_wide_columns(&sum, out);
    }
#endif
    while (j < sum.width) {
        const size_t left = (sum.width - j + 1) / 2;
        j = left >= MOST_ROW_SUMS ? sum_columns(&sum, j, MOST_ROW_SUMS, out)
            : left >= 5           ? sum_columns(&sum, j, 5, out)
            : left == 4           ? sum_columns(&sum, j, 4, out)
            : left == 3           ? sum_columns(&sum, j, 3, out)
            : left == 2           ? sum_columns(&sum, j, 2, out)
                                  : sum_columns(&sum, j, 1, out);
    }
}

/* Overwrites the k × width matrix B with R⁻ᵀB, by forward substitution. R is upper triangular, with
 * its rows `stride` apart. `work` holds a row. */
static inline void solve_transposed(size_t k, const double *r, size_t stride, size_t width,
                                    double *b, double *work) {
    for (size_t i = 0; i < k; i++) {
        const double inverse = 1 / r[i * stride + i];
        sum_rows((row_sum){i, width, r + i, stride, b, width}, work);
        for (size_t j = 0; j < width; j++) {
            b[i * width + j] = (b[i * width + j] - work[j]) * inverse;
        }
    }
}

static inline void transpose_square(size_t k, double *a) {
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < i; j++) {
            const double kept = a[i * k + j];
            a[i * k + j] = a[j * k + i];
            a[j * k + i] = kept;
        }
    }
}

#endif
