/* R from Householder's QR factorization of the centred data, a block of rows at a time. Forming the
 * Gram matrix would square the condition number. The entries are R by rows, each column's size, and
 * room for a block by columns. While R is built, its columns are divided by their sizes. */
#include "factor.h"

#include <math.h>
#include <string.h>

enum { BLOCK_ROWS = 64, LANES = 8 };

size_t gram_entries(size_t order) { return order * (order + 1 + BLOCK_ROWS); }

static double *sizes_of(const design_factor *factor) {
    return factor->entries + factor->order * factor->order;
}

static double *empty_block(const design_factor *factor) {
    return memset(sizes_of(factor) + factor->order, 0, factor->order * BLOCK_ROWS * sizeof(double));
}

static double dot(const double *a, const double *b) {
    double sums[LANES] = {0}, sum = 0;
    for (size_t i = 0; i < BLOCK_ROWS; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += a[i + lane] * b[i + lane];
        }
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        sum += sums[lane];
    }
    return sum;
}

static void subtract(double multiple, const double *restrict from, double *restrict to) {
    for (size_t i = 0; i < BLOCK_ROWS; i++) {
        to[i] -= multiple * from[i];
    }
}

/* Makes R that of [R; block]. */
static void absorb(const design_factor *factor, double *block) {
    const size_t order = factor->order;
    for (size_t j = 0; j < order; j++) {
        double *row = factor->entries + j * order;
        const double *column = block + j * BLOCK_ROWS;
        const double squares = dot(column, column);
        if (squares < 1e-200) {
            continue;
        }
        const double pivot = sqrt(row[j] * row[j] + squares), head = row[j] + pivot;
        for (size_t k = j + 1; k < order; k++) {
            double *later = block + k * BLOCK_ROWS;
            const double next = (row[j] * row[k] + dot(column, later)) / pivot;
            subtract((row[k] + next) / head, column, later);
            row[k] = next;
        }
        row[j] = pivot;
    }
}

static void absorb_rows(const design_factor *factor, size_t first, size_t count) {
    const double *sizes = sizes_of(factor);
    const double weight = factor->root_c / sqrt((double)factor->data->rows);
    double *block = empty_block(factor);
    for (size_t i = 0; i < count; i++) {
        const feature_row row = features_of(factor->data, first + i);
        for (size_t k = 0; k < row.count; k++) {
            block[(factor->intercept + feature_at(row, k)) * BLOCK_ROWS + i] = row.values[k];
        }
    }
    for (size_t j = factor->intercept; j < factor->order; j++) {
        const double mean = design_column(factor, j).mean, scale = weight / sizes[j];
        for (size_t i = 0; i < count; i++) {
            block[j * BLOCK_ROWS + i] = (block[j * BLOCK_ROWS + i] - mean) * scale;
        }
    }
    absorb(factor, block);
}

/* The same for one row, by Givens's rotations. */
static void rotate_in(const design_factor *factor, double *extra) {
    for (size_t j = 0; j < factor->order; j++) {
        if (extra[j] == 0) {
            continue;
        }
        double *row = factor->entries + j * factor->order;
        const double pivot = hypot(row[j], extra[j]), c = row[j] / pivot, s = extra[j] / pivot;
        for (size_t k = j; k < factor->order; k++) {
            const double upper = row[k];
            row[k] = c * upper + s * extra[k];
            extra[k] = c * extra[k] - s * upper;
        }
    }
}

static void start_with_penalty_and_means(const design_factor *factor) {
    double *sizes = sizes_of(factor), *means = empty_block(factor);
    for (size_t j = 0; j < factor->order; j++) {
        const moments column = design_column(factor, j);
        const double penalty = j < factor->intercept ? 0 : factor->root_l2;
        const double size = hypot(factor->root_c * hypot(column.mean, column.deviation), penalty);
        sizes[j] = size > LEAST_SIZE ? size : 1;
        factor->entries[j * factor->order + j] = penalty / sizes[j];
        means[j] = factor->root_c * column.mean / sizes[j];
    }
    rotate_in(factor, means);
}

static void solve(const double *r, size_t order, size_t leading, double *v) {
    for (size_t j = leading; j-- > 0;) {
        double rest = v[j];
        for (size_t k = j + 1; k < leading; k++) {
            rest -= r[j * order + k] * v[k];
        }
        v[j] = rest / r[j * order + j];
    }
}

/* If column j depends on the earlier ones, f is flat along some v. Then M gains vvᵀ, so that steps
 * stay at right angles to v, and equal columns share their weight. The intercept is left free. */
static void mend_if_dependent(design_factor *factor, size_t j) {
    double *v = memset(sizes_of(factor) + factor->order, 0, factor->order * sizeof *v);
    for (size_t i = 0; i < j; i++) {
        v[i] = factor->entries[i * factor->order + j];
    }
    solve(factor->entries, factor->order, j, v);
    v[j] = -1;
    double terms = 0;
    for (size_t i = 0; i <= j; i++) {
        terms += fabs(v[i]);
    }
    if (factor->entries[j * factor->order + j] <= DEPENDENT_SHARE * terms) {
        v[0] = factor->intercept ? 0 : v[0];
        rotate_in(factor, v);
        if (factor->first_dependent == 0) {
            factor->first_dependent = j + 1 - factor->intercept;
        }
    }
}

void gram_build(design_factor *factor) {
    const size_t order = factor->order, rows = factor->data->rows;
    start_with_penalty_and_means(factor);
    for (size_t first = 0; first < rows; first += BLOCK_ROWS) {
        absorb_rows(factor, first, rows - first < BLOCK_ROWS ? rows - first : BLOCK_ROWS);
    }
    for (size_t j = 0; j < order; j++) {
        mend_if_dependent(factor, j);
    }
    for (size_t j = 0; j < order; j++) {
        for (size_t k = j; k < order; k++) {
            factor->entries[j * order + k] *= sizes_of(factor)[k];
        }
    }
}

void gram_apply(const design_factor *factor, secant_operation operation, double *v) {
    const size_t order = factor->order;
    if (operation == SECANT_FACTOR_SOLVE) {
        solve(factor->entries, order, order, v);
        return;
    }
    for (size_t step = 0; step < order; step++) {
        const size_t j = operation == SECANT_FACTOR_MULTIPLY_TRANSPOSED ? order - 1 - step : step;
        const double *row = factor->entries + j * order, given = v[j];
        v[j] = operation == SECANT_FACTOR_SOLVE_TRANSPOSED ? given / row[j] : given * row[j];
        const double spread = operation == SECANT_FACTOR_SOLVE_TRANSPOSED ? -v[j] : given;
        for (size_t k = j + 1; k < order; k++) {
            if (operation == SECANT_FACTOR_MULTIPLY) {
                v[j] += row[k] * v[k];
            } else {
                v[k] += row[k] * spread;
            }
        }
    }
}
