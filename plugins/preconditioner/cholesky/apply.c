/* Solves and products with L and Lᵀ, in place. Each panel works on a gathered copy of its rows. */
#include "panels.h"

static inline void add_multiple(size_t count, double a, const double *restrict x,
                                double *restrict y) {
    for (size_t i = 0; i < count; i++) {
        y[i] += a * x[i];
    }
}

static inline double dot(size_t count, const double *x, const double *y) {
    double sums[LANES] = {0};
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            sums[lane] += x[i + lane] * y[i + lane];
        }
    }
    double sum = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    for (; i < count; i++) {
        sum += x[i] * y[i];
    }
    return sum;
}

/* Column c of a panel, from its diagonal down, acts on the same rows of the vector. */
static inline void apply_column(secant_operation operation, const double *column, size_t below,
                                double *t) {
    switch (operation) {
    case SECANT_FACTOR_SOLVE_TRANSPOSED:
        t[0] /= column[0];
        add_multiple(below, -t[0], column + 1, t + 1);
        break;
    case SECANT_FACTOR_SOLVE:
        t[0] = (t[0] - dot(below, column + 1, t + 1)) / column[0];
        break;
    case SECANT_FACTOR_MULTIPLY:
        t[0] = dot(below + 1, column, t);
        break;
    default:
        add_multiple(below, t[0], column + 1, t + 1);
        t[0] *= column[0];
    }
}

static inline __attribute__((always_inline)) void sweep(cholesky *factor,
                                                        secant_operation operation) {
    const bool forward = operation & (SECANT_FACTOR_SOLVE_TRANSPOSED | SECANT_FACTOR_MULTIPLY);
    const bool writes_below =
        operation & (SECANT_FACTOR_SOLVE_TRANSPOSED | SECANT_FACTOR_MULTIPLY_TRANSPOSED);
    double *x = factor->work, *t = factor->work + factor->n;
    for (size_t k = 0; k < factor->panel_count; k++) {
        const panel *p = &factor->panels[forward ? k : factor->panel_count - 1 - k];
        const vertex *rows = factor->rows + p->rows;
        for (size_t r = 0; r < p->height; r++) {
            t[r] = x[rows[r]];
        }
        for (size_t step = 0; step < p->width; step++) {
            const size_t c = forward ? step : p->width - 1 - step;
            apply_column(operation, factor->values + p->values + c * p->height + c,
                         p->height - c - 1, t + c);
        }
        for (size_t r = 0; r < (writes_below ? p->height : p->width); r++) {
            x[rows[r]] = t[r];
        }
    }
}

void cholesky_apply(cholesky *factor, secant_operation operation, const double *v, double *out) {
    for (size_t j = 0; j < factor->n; j++) {
        factor->work[j] = v[factor->tree.order[j]];
    }
    if (operation & (SECANT_SOLVE | SECANT_FACTOR_SOLVE_TRANSPOSED)) {
        sweep(factor, SECANT_FACTOR_SOLVE_TRANSPOSED);
    }
    if (operation & (SECANT_SOLVE | SECANT_FACTOR_SOLVE)) {
        sweep(factor, SECANT_FACTOR_SOLVE);
    }
    if (operation & (SECANT_MULTIPLY | SECANT_FACTOR_MULTIPLY)) {
        sweep(factor, SECANT_FACTOR_MULTIPLY);
    }
    if (operation & (SECANT_MULTIPLY | SECANT_FACTOR_MULTIPLY_TRANSPOSED)) {
        sweep(factor, SECANT_FACTOR_MULTIPLY_TRANSPOSED);
    }
    for (size_t j = 0; j < factor->n; j++) {
        out[factor->tree.order[j]] = factor->work[j];
    }
}
