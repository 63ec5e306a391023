#include "margins.h"

#include <float.h>
#include <math.h>

/* Beside one for each term of a sum, these allow for the errors of a computed direction. */
enum { SPARE_ROUNDINGS = 64 };

/* A positive count is fitted worse whichever way its output moves far, so it has both margins. */
size_t margin_count(const regression *fit, size_t row) {
    return fit->model == SOFTMAX
               ? fit->outputs - 1
               : 1 + (size_t)(fit->model == POISSON && fit->data.targets[row] > 0);
}

margin margin_of(const regression *fit, size_t row, size_t index) {
    const double target = fit->data.targets[row];
    if (fit->model == SOFTMAX) {
        return (margin){(size_t)target, index + (index >= (size_t)target)};
    }
    return target > 0 && index == 0 ? (margin){0, 1} : (margin){1, 0};
}

void outputs_along(const regression *fit, feature_row row, const double *direction, row_output *z) {
    const size_t outputs = fit->outputs;
    for (size_t k = 0; k < outputs; k++) {
        const double constant = fit->intercept ? direction[fit->data.features * outputs + k] : 0;
        row_output sum = {constant, fabs(constant)};
        for (size_t i = 0; i < row.count; i++) {
            const double term = row.values[i] * direction[feature_at(row, i) * outputs + k];
            sum.value += term;
            sum.size += fabs(term);
        }
        z[k] = sum;
    }
    z[outputs] = (row_output){0, 0};
}

double margin_share(margin of, const row_output *z) {
    const double size = z[of.up].size + z[of.down].size;
    return size == 0 ? 0 : (z[of.up].value - z[of.down].value) / size;
}

double margin_rounding(feature_row row) {
    return (double)(row.count + SPARE_ROUNDINGS) * DBL_EPSILON;
}
