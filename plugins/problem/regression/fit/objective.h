/* f = the mean loss of z = Wᵀa + b over the rows a, plus l2·‖W‖²/2. x holds W, then b. */
#ifndef SECANT_REGRESSION_OBJECTIVE_H
#define SECANT_REGRESSION_OBJECTIVE_H

#include "../moments.h"
#include "products.h"

typedef struct {
    dataset data;
    moments *columns, of_targets;
    const block_products *products;
    model_kind model;
    double l2;
    bool intercept;
    size_t outputs, block_rows;
    double *z; /* block_rows × outputs */
} regression;

/* Sets `outputs` and `block_rows`, and returns n. */
size_t regression_plan(regression *fit);

static inline size_t regression_size(const regression *fit) {
    return (fit->data.features + fit->intercept) * fit->outputs;
}

static inline row_block regression_block(const regression *fit, size_t first) {
    const size_t left = fit->data.rows - first;
    return (row_block){&fit->data, first, left < fit->block_rows ? left : fit->block_rows,
                       fit->outputs};
}

/* The index of a row's largest output. */
static inline size_t top_of(const double *z, size_t outputs) {
    size_t top = 0;
    for (size_t k = 1; k < outputs; k++) {
        top = z[k] > z[top] ? k : top;
    }
    return top;
}

/* Writes z for each of the block's rows. */
void regression_predict(const regression *fit, const row_block *block, const double *x, double *z);

double regression_evaluate(const regression *fit, const double *x, double *g);

#endif
