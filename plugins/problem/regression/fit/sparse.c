#include "products.h"

static void predict(const row_block *block, const double *restrict w, double *restrict z) {
    const dataset *data = block->data;
    const size_t outputs = block->outputs;
    for (size_t row = block->first; row < block->first + block->rows; row++, z += outputs) {
        double sum = 0;
        for (size_t i = data->starts[row]; outputs == 1 && i < data->starts[row + 1]; i++) {
            sum += data->values[i] * w[data->columns[i]];
        }
        *z += sum;
        for (size_t i = data->starts[row]; outputs > 1 && i < data->starts[row + 1]; i++) {
            for (size_t k = 0; k < outputs; k++) {
                z[k] += data->values[i] * w[data->columns[i] * outputs + k];
            }
        }
    }
}

static void pull_back(const row_block *block, const double *restrict r, double *restrict g) {
    const dataset *data = block->data;
    const size_t outputs = block->outputs;
    for (size_t row = block->first; row < block->first + block->rows; row++, r += outputs) {
        for (size_t i = data->starts[row]; outputs == 1 && i < data->starts[row + 1]; i++) {
            g[data->columns[i]] += data->values[i] * *r;
        }
        for (size_t i = data->starts[row]; outputs > 1 && i < data->starts[row + 1]; i++) {
            for (size_t k = 0; k < outputs; k++) {
                g[data->columns[i] * outputs + k] += data->values[i] * r[k];
            }
        }
    }
}

/* One output has loops of its own, whose sums stay in registers. */
const block_products sparse_products = {predict, pull_back, NULL};
