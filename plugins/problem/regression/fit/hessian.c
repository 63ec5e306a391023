#include "hessian.h"

#include <math.h>
#include <string.h>

static void to_probabilities(double *z, size_t outputs) {
    const double largest = z[top_of(z, outputs)];
    double sum = 0;
    for (size_t k = 0; k < outputs; k++) {
        z[k] = exp(z[k] - largest);
        sum += z[k];
    }
    for (size_t k = 0; k < outputs; k++) {
        z[k] /= sum;
    }
}

/* Replaces a row's z by what regression_curvature keeps of it. */
static void to_curvature(const regression *fit, double *z) {
    if (fit->model == SOFTMAX) {
        to_probabilities(z, fit->outputs);
    } else if (fit->model == LOGISTIC) {
        const double small = exp(-fabs(*z));
        *z = small / ((1 + small) * (1 + small));
    } else {
        *z = fit->model == POISSON ? exp(*z) : 1;
    }
}

static void move_to(const regression *fit, regression_curvature *kept, const double *x) {
    for (size_t first = 0; first < fit->data.rows; first += fit->block_rows) {
        const row_block block = regression_block(fit, first);
        double *z = kept->by_row + first * fit->outputs;
        regression_predict(fit, &block, x, z);
        for (size_t row = 0; row < block.rows; row++) {
            to_curvature(fit, z + row * fit->outputs);
        }
    }
    memcpy(kept->x, x, regression_size(fit) * sizeof *x);
    kept->is_known = true;
}

/* z ← (diag p − ppᵀ)z. It is measured from the likeliest class, so that a sure row keeps its
 * digits. */
static void apply_softmax(const double *p, size_t outputs, double *z) {
    const double origin = z[top_of(p, outputs)];
    double mean = 0;
    for (size_t k = 0; k < outputs; k++) {
        mean += p[k] * (z[k] - origin);
    }
    for (size_t k = 0; k < outputs; k++) {
        z[k] = p[k] * (z[k] - origin - mean);
    }
}

static void add_block(const regression *fit, const row_block *block, const double *curvature,
                      const double *v, double *hv) {
    const size_t outputs = fit->outputs;
    const size_t weights = fit->data.features * outputs;
    regression_predict(fit, block, v, fit->z);
    for (size_t row = 0; row < block->rows; row++) {
        double *z = fit->z + row * outputs;
        if (fit->model == SOFTMAX) {
            apply_softmax(curvature + row * outputs, outputs, z);
        } else {
            *z *= curvature[row];
        }
        for (size_t k = 0; fit->intercept && k < outputs; k++) {
            hv[weights + k] += z[k];
        }
    }
    fit->products->pull_back(block, fit->z, hv);
}

void regression_hessp(const regression *fit, regression_curvature *kept, const double *x,
                      const double *v, double *hv) {
    const size_t n = regression_size(fit);
    if (!kept->is_known || memcmp(kept->x, x, n * sizeof *x) != 0) {
        move_to(fit, kept, x);
    }
    memset(hv, 0, n * sizeof *hv);
    for (size_t first = 0; first < fit->data.rows; first += fit->block_rows) {
        const row_block block = regression_block(fit, first);
        add_block(fit, &block, kept->by_row + first * fit->outputs, v, hv);
    }
    for (size_t i = 0; i < n; i++) {
        const double pull = i < fit->data.features * fit->outputs ? fit->l2 * v[i] : 0;
        hv[i] = hv[i] / (double)fit->data.rows + pull;
    }
}
