/* f = the mean loss of z = Wᵀa + b over the rows a, plus l2·‖W‖²/2. x holds W, then b. */
#ifndef SECANT_REGRESSION_OBJECTIVE_H
#define SECANT_REGRESSION_OBJECTIVE_H

#include "products.h"

typedef struct {
    dataset data;
    const block_products *products;
    model_kind model;
    double l2;
    bool intercept;
    size_t outputs, block_rows;
    double *z; /* block_rows × outputs */
} regression;

/* Sets `outputs` and `block_rows`, and returns n. */
size_t regression_plan(regression *fit);

double regression_evaluate(const regression *fit, const double *x, double *g);

#endif
