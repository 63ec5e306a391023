/* The left-looking supernodal factorization, after Ng and Peyton: each panel takes its entries of
 * M, then the updates of the earlier panels that have rows in its columns, and is factored densely.
 */
#include "matrix.h"
#include "panels.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

typedef struct {
    const secant_matrix *matrix;
    const bool *fixed;
    const double *shift;
} input;

/* Adds column j of M to its column of a panel. Returns false if an entry is not finite. */
static bool load_column(const cholesky *factor, input in, vertex j, double *column) {
    const vertex v = factor->tree.order[j];
    if (in.fixed && in.fixed[v]) {
        column[factor->slot[j]] = 1;
        return true;
    }
    bool is_finite = !in.shift || isfinite(in.shift[v]);
    column[factor->slot[j]] = in.shift ? in.shift[v] : 0;
    const matrix_row row = matrix_row_at(in.matrix, v);
    for (size_t k = 0; k < row.count; k++) {
        const size_t u = matrix_column(row, k);
        if (row.values[k] != 0 && !(in.fixed && in.fixed[u])) {
            is_finite &= isfinite(row.values[k]) != 0;
            if (factor->tree.position[u] >= j) {
                column[factor->slot[factor->tree.position[u]]] += row.values[k];
            }
        }
    }
    return is_finite;
}

/* The products of a panel's rows from i on with those from j on. */
ALWAYS_INLINE void multiply_tile(const double *values, const panel *p, size_t i, size_t j,
                                 double tile[TILE_COLUMNS][TILE_ROWS]) {
    lanes upper[TILE_COLUMNS] = {0}, lower[TILE_COLUMNS] = {0};
    for (size_t k = 0; k < p->width; k++, values += p->height) {
        const lanes a = LANES_AT(values + i), b = LANES_AT(values + i + LANES);
#pragma GCC unroll 4
        for (size_t c = 0; c < TILE_COLUMNS; c++) {
            upper[c] += a * values[j + c];
            lower[c] += b * values[j + c];
        }
    }
#pragma GCC unroll 4
    for (size_t c = 0; c < TILE_COLUMNS; c++) {
        LANES_AT(tile[c]) = upper[c];
        LANES_AT(tile[c] + LANES) = lower[c];
    }
}

/* Rows [source->used, end) of the source are columns of the target. What lands above the target's
 * diagonal is never used. */
ALWAYS_INLINE void update(const cholesky *factor, const panel *source, size_t end,
                          const panel *target) {
    const vertex *rows = factor->rows + source->rows;
    for (size_t i = source->used; i < source->height; i += TILE_ROWS) {
        const size_t height = source->height - i < TILE_ROWS ? source->height - i : TILE_ROWS;
        const vertex top = factor->slot[rows[i]];
        const bool is_block =
            height == TILE_ROWS && factor->slot[rows[i + height - 1]] == top + height - 1;
        for (size_t j = source->used; j < end && j < i + height; j += TILE_COLUMNS) {
            double tile[TILE_COLUMNS][TILE_ROWS];
            multiply_tile(factor->values + source->values, source, i, j, tile);
            for (size_t c = 0; c < TILE_COLUMNS && j + c < end; c++) {
                double *column = factor->values + target->values +
                                 (size_t)(rows[j + c] - target->first) * target->height;
                if (is_block) {
                    LANES_AT(column + top) -= LANES_AT(tile[c]);
                    LANES_AT(column + top + LANES) -= LANES_AT(tile[c] + LANES);
                    continue;
                }
                for (size_t r = 0; r < height; r++) {
                    column[factor->slot[rows[i + r]]] -= tile[c][r];
                }
            }
        }
    }
}

/* Puts a panel in the list of the next one that it updates. */
static void pass_on(cholesky *factor, vertex index, vertex used) {
    panel *p = &factor->panels[index];
    p->used = used;
    if (used < p->height) {
        panel *target = &factor->panels[factor->panel_of[factor->rows[p->rows + used]]];
        p->next = target->due;
        target->due = index;
    }
}

ALWAYS_INLINE void take_updates(cholesky *factor, const panel *target) {
    for (vertex index = target->due, next; index != NO_VERTEX; index = next) {
        const panel *source = &factor->panels[index];
        const vertex *rows = factor->rows + source->rows;
        vertex end = source->used;
        while (end < source->height && rows[end] < target->first + target->width) {
            end++;
        }
        update(factor, source, end, target);
        next = source->next;
        pass_on(factor, index, end);
    }
}

/* Takes the panel's earlier columns out of column c. */
ALWAYS_INLINE void reduce_column(double *values, size_t height, size_t c) {
    double *column = values + c * height;
    size_t i = c;
    for (; i + TILE_ROWS <= height; i += TILE_ROWS) {
        lanes upper = LANES_AT(column + i), lower = LANES_AT(column + i + LANES);
        for (const double *earlier = values; earlier < column; earlier += height) {
            upper -= LANES_AT(earlier + i) * earlier[c];
            lower -= LANES_AT(earlier + i + LANES) * earlier[c];
        }
        LANES_AT(column + i) = upper;
        LANES_AT(column + i + LANES) = lower;
    }
    for (const double *earlier = values; earlier < column; earlier += height) {
        for (size_t r = i; r < height; r++) {
            column[r] -= earlier[r] * earlier[c];
        }
    }
}

/* Every column of its subtree may have left a rounding error in a pivot. */
static cholesky_status judge_pivot(const cholesky *factor, vertex j, double pivot,
                                   double diagonal) {
    const double error = 2 * DBL_EPSILON * (j - factor->tree.first[j] + 1) * fabs(diagonal);
    if (!isfinite(diagonal)) {
        return CHOLESKY_NOT_FINITE;
    }
    return pivot > error     ? CHOLESKY_DONE
           : pivot >= -error ? CHOLESKY_SINGULAR
                             : CHOLESKY_INDEFINITE;
}

ALWAYS_INLINE cholesky_outcome factor_panel(cholesky *factor, input in, const panel *p) {
    double *values = factor->values + p->values, diagonal[WIDEST_PANEL];
    const size_t height = p->height, width = p->width;
    memset(values, 0, height * width * sizeof *values);
    for (vertex r = 0; r < height; r++) {
        factor->slot[factor->rows[p->rows + r]] = r;
    }
    for (vertex c = 0; c < width; c++) {
        if (!load_column(factor, in, p->first + c, values + c * height)) {
            return (cholesky_outcome){CHOLESKY_NOT_FINITE, factor->tree.order[p->first + c]};
        }
        diagonal[c] = values[c * height + c];
    }
    take_updates(factor, p);
    for (vertex c = 0; c < width; c++) {
        double *column = values + c * height;
        reduce_column(values, height, c);
        const cholesky_status status = judge_pivot(factor, p->first + c, column[c], diagonal[c]);
        if (status != CHOLESKY_DONE) {
            return (cholesky_outcome){status, factor->tree.order[p->first + c]};
        }
        column[c] = sqrt(column[c]);
        const double inverse = 1 / column[c];
        for (size_t r = c + 1; r < height; r++) {
            column[r] *= inverse;
        }
    }
    return (cholesky_outcome){CHOLESKY_DONE, 0};
}

ALWAYS_INLINE cholesky_outcome factor_panels(cholesky *factor, input in) {
    for (vertex k = 0; k < factor->panel_count; k++) {
        factor->panels[k].due = NO_VERTEX;
    }
    for (vertex k = 0; k < factor->panel_count; k++) {
        const cholesky_outcome outcome = factor_panel(factor, in, &factor->panels[k]);
        if (outcome.status != CHOLESKY_DONE) {
            return outcome;
        }
        pass_on(factor, k, factor->panels[k].width);
    }
    return (cholesky_outcome){CHOLESKY_DONE, 0};
}

#ifdef __x86_64__
__attribute__((target("avx2"))) static cholesky_outcome factor_with_avx2(cholesky *factor,
                                                                         input in) {
    return factor_panels(factor, in);
}
#endif

cholesky_outcome cholesky_factor(cholesky *factor, const secant_matrix *matrix, const bool *fixed,
                                 const double *shift) {
    if (!cholesky_allocate(factor)) {
        return (cholesky_outcome){CHOLESKY_NO_MEMORY, 0};
    }
    const input in = {matrix, fixed, shift};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2")) {
        return factor_with_avx2(factor, in);
    }
#endif
    return factor_panels(factor, in);
}
