#include "objective.h"

#include "residuals.h"

#include <math.h>
#include <string.h>

/* A block stays in the cache between its two products, so an evaluation reads the data once. */
enum { BLOCK_ENTRIES = 1 << 15, LEAST_ROWS = 16, MOST_ROWS = 1024 };

/* Each returns a row's loss, and replaces z by the loss's derivative. */
typedef double (*row_loss)(double *z, size_t outputs, double target);

static double least_squares(double *z, size_t outputs, double target) {
    (void)outputs;
    *z -= target;
    return *z * *z / 2;
}

static double logistic(double *z, size_t outputs, double target) {
    (void)outputs;
    const double sign = target > 0 ? -1 : 1;
    const double wrongness = sign * *z;
    const double small = exp(-fabs(wrongness));
    *z = sign * (wrongness > 0 ? 1 : small) / (1 + small);
    return (wrongness > 0 ? wrongness : 0) + log1p(small);
}

/* The largest term is left out of the sum, so that a small loss keeps its digits. */
static double softmax(double *z, size_t outputs, double target) {
    const size_t label = (size_t)target;
    const size_t top = top_of(z, outputs);
    const double largest = z[top];
    const double gap = largest - z[label];
    double rest = 0;
    for (size_t k = 0; k < outputs; k++) {
        z[k] = exp(z[k] - largest);
        rest += k == top ? 0 : z[k];
    }
    z[label] = label == top ? -rest : z[label] - (1 + rest);
    for (size_t k = 0; k < outputs; k++) {
        z[k] /= 1 + rest;
    }
    return gap + log1p(rest);
}

static double poisson(double *z, size_t outputs, double target) {
    (void)outputs;
    const double mean = exp(*z);
    const double loss = mean - target * *z;
    *z = mean - target;
    return loss;
}

size_t regression_plan(regression *fit) {
    const size_t rows = fit->data.starts ? MOST_ROWS : BLOCK_ENTRIES / fit->data.features;
    fit->block_rows = rows < LEAST_ROWS ? LEAST_ROWS : rows > MOST_ROWS ? MOST_ROWS : rows;
    fit->outputs = fit->model == SOFTMAX ? fit->data.classes : 1;
    return regression_size(fit);
}

void regression_predict(const regression *fit, const row_block *block, const double *x, double *z) {
    const size_t outputs = fit->outputs;
    const size_t weights = fit->data.features * outputs;
    for (size_t row = 0; row < block->rows; row++) {
        for (size_t k = 0; k < outputs; k++) {
            z[row * outputs + k] = fit->intercept ? x[weights + k] : 0;
        }
    }
    fit->products->predict(block, x, z);
}

static double add_block(const regression *fit, const row_block *block, const double *x,
                        bool cancels, double *g) {
    static const row_loss losses[] = {least_squares, logistic, softmax, poisson};
    const size_t outputs = fit->outputs;
    const size_t weights = fit->data.features * outputs;
    (cancels ? residuals_compensated : regression_predict)(fit, block, x, fit->z);
    double sum = 0;
    for (size_t row = 0; row < block->rows; row++) {
        double *z = fit->z + row * outputs;
        sum += losses[fit->model](z, outputs, cancels ? 0 : fit->data.targets[block->first + row]);
        for (size_t k = 0; fit->intercept && k < outputs; k++) {
            g[weights + k] += z[k];
        }
    }
    fit->products->pull_back(block, fit->z, g);
    return sum;
}

double regression_evaluate(const regression *fit, const double *x, double *g) {
    const size_t rows = fit->data.rows;
    const size_t n = regression_size(fit);
    const bool cancels = residuals_cancel(fit, x);
    memset(g, 0, n * sizeof *g);
    long double loss = 0;
    for (size_t first = 0; first < rows; first += fit->block_rows) {
        const row_block block = regression_block(fit, first);
        loss += add_block(fit, &block, x, cancels, g);
    }
    double penalty = 0;
    for (size_t i = 0; i < n; i++) {
        const double pull = i < fit->data.features * fit->outputs ? fit->l2 * x[i] : 0;
        g[i] = g[i] / (double)rows + pull;
        penalty += pull * x[i];
    }
    return (double)(loss / (long double)rows) + penalty / 2;
}
