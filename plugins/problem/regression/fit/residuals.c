#include "residuals.h"

#include <math.h>

/* Below this, the plain products lose too little to be worth several times their time. */
static const double MOST_CANCELLATION = 1e3;

bool residuals_cancel(const regression *fit, const double *x) {
    if (fit->model != LEAST_SQUARES) {
        return false;
    }
    double terms = 0;
    for (size_t j = 0; j < fit->data.features; j++) {
        terms += fabs(x[j]) * (fabs(fit->columns[j].mean) + fit->columns[j].deviation);
    }
    return terms > MOST_CANCELLATION * fit->of_targets.deviation;
}

typedef struct {
    double value, error;
} compensated;

/* The rounding errors of the product and of the sum are both exact numbers. */
static void add_product(compensated *sum, double a, double b) {
    const double product = a * b, next = sum->value + product, added = next - sum->value;
    sum->error += fma(a, b, -product) + ((sum->value - (next - added)) + (product - added));
    sum->value = next;
}

void residuals_compensated(const regression *fit, const row_block *block, const double *x,
                           double *r) {
    for (size_t i = 0; i < block->rows; i++) {
        const feature_row row = features_of(&fit->data, block->first + i);
        compensated sum = {fit->intercept ? x[fit->data.features] : 0, 0};
        add_product(&sum, -1, fit->data.targets[block->first + i]);
        for (size_t k = 0; k < row.count; k++) {
            add_product(&sum, row.values[k], x[feature_at(row, k)]);
        }
        r[i] = sum.value + sum.error;
    }
}
