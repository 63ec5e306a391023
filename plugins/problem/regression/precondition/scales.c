/* Without correlations, the Gram matrix is S² + μμᵀ, for the deviations S and the means μ. Rotating
 * the row μᵀ into S gives an R whose row j is a pivot and then a multiple of μ. An intercept takes
 * all of that row, and so centres the features. */
#include "factor.h"

#include <math.h>

size_t scales_entries(size_t order) { return 2 * order; }

/* The geometric mean of those that are not 0. */
static double typical_deviation(const design_factor *factor) {
    double sum = 0, count = 0;
    for (size_t j = 0; j < factor->data->features; j++) {
        const double deviation = factor->columns[j].deviation;
        sum += deviation > 0 ? log(deviation) : 0;
        count += deviation > 0;
    }
    return count > 0 ? exp(sum / count) : 0;
}

/* With more features than rows, the Hessian has the eigenvalue l2 many times over. Unequal scales
 * would spread those, so all features get the same. */
void scales_build(design_factor *factor) {
    const bool is_wide = factor->data->features >= factor->data->rows;
    const double common = is_wide ? typical_deviation(factor) : 0;
    double *pivots = factor->entries, *multiples = pivots + factor->order;
    double left = factor->root_c; /* of the row μᵀ */
    for (size_t j = 0; j < factor->order; j++) {
        const moments column = design_column(factor, j);
        const double spread = factor->root_c * (is_wide ? common : column.deviation);
        const double own = j < factor->intercept ? 0 : hypot(spread, factor->root_l2);
        const double size = factor->root_c * fabs(column.mean);
        pivots[j] = hypot(own, left * column.mean);
        if (pivots[j] > fmax(DEPENDENT_SHARE * size, LEAST_SIZE)) {
            multiples[j] = left * (left * column.mean / pivots[j]);
            left *= own / pivots[j];
        } else {
            pivots[j] = size > LEAST_SIZE ? size : 1;
        }
    }
}

void scales_apply(const design_factor *factor, secant_operation operation, double *v) {
    const double *pivots = factor->entries, *multiples = pivots + factor->order;
    const bool solves = operation & (SECANT_FACTOR_SOLVE | SECANT_FACTOR_SOLVE_TRANSPOSED);
    const bool by_rows = operation & (SECANT_FACTOR_SOLVE | SECANT_FACTOR_MULTIPLY);
    double sum = 0;
    for (size_t step = 0; step < factor->order; step++) {
        const size_t j = by_rows ? factor->order - 1 - step : step;
        const double mean = design_column(factor, j).mean, given = v[j];
        const double rest = (by_rows ? multiples[j] : mean) * sum;
        v[j] = solves ? (given - rest) / pivots[j] : pivots[j] * given + rest;
        sum += (by_rows ? mean : multiples[j]) * (solves ? v[j] : given);
    }
}
