#include "dataset.h"

#include <stdlib.h>
#include <string.h>

/* Measured: below this share of nonzero entries, the sparse products are the faster. */
static const double sparse_share = 0.25;

bool dataset_reserve_dense(dataset *data, size_t rows) {
    data->targets = calloc(rows + 1, sizeof(double));
    data->values = calloc(rows + 1, (data->features + 1) * sizeof(double));
    return data->targets && data->values;
}

bool dataset_reserve_sparse(dataset *data, size_t rows, size_t entries) {
    data->targets = calloc(rows + 1, sizeof(double));
    data->values = calloc(entries + 1, sizeof(double));
    data->columns = calloc(entries + 1, sizeof(uint32_t));
    data->starts = calloc(rows + 1, sizeof(size_t));
    return data->targets && data->values && data->columns && data->starts;
}

size_t dataset_nonzeros(const dataset *data) {
    const size_t stored = data->starts ? data->starts[data->rows] : data->rows * data->features;
    size_t count = 0;
    for (size_t i = 0; i < stored; i++) {
        count += data->values[i] != 0;
    }
    return count;
}

static void copy_to_dense(const dataset *from, dataset *to) {
    for (size_t row = 0; row < from->rows; row++) {
        for (size_t i = from->starts[row]; i < from->starts[row + 1]; i++) {
            to->values[row * from->features + from->columns[i]] = from->values[i];
        }
    }
}

static void copy_to_sparse(const dataset *from, dataset *to) {
    size_t count = 0;
    for (size_t row = 0; row < from->rows; row++) {
        for (size_t column = 0; column < from->features; column++) {
            to->values[count] = from->values[row * from->features + column];
            to->columns[count] = (uint32_t)column;
            count += to->values[count] != 0;
        }
        to->starts[row + 1] = count;
    }
}

bool dataset_store_as(dataset *data, storage_kind storage) {
    const size_t nonzeros = dataset_nonzeros(data);
    const bool is_thin =
        (double)nonzeros < sparse_share * (double)data->rows * (double)data->features;
    const bool sparse = storage == STORAGE_AUTO ? is_thin : storage == STORAGE_SPARSE;
    if (sparse == (data->starts != NULL)) {
        return true;
    }
    dataset other = {.rows = data->rows, .features = data->features, .classes = data->classes};
    if (sparse ? !dataset_reserve_sparse(&other, data->rows, nonzeros)
               : !dataset_reserve_dense(&other, data->rows)) {
        dataset_free(&other);
        return false;
    }
    memcpy(other.targets, data->targets, data->rows * sizeof(double));
    (sparse ? copy_to_sparse : copy_to_dense)(data, &other);
    dataset_free(data);
    *data = other;
    return true;
}

void dataset_free(dataset *data) {
    free(data->targets);
    free(data->values);
    free(data->starts);
    free(data->columns);
    *data = (dataset){0};
}
