/* A table of features, and a target for each row. */
#ifndef SECANT_REGRESSION_DATASET_H
#define SECANT_REGRESSION_DATASET_H

#include <secant/types.h>

typedef enum { LEAST_SQUARES, LOGISTIC, SOFTMAX, POISSON } model_kind;
typedef enum { STORAGE_AUTO, STORAGE_DENSE, STORAGE_SPARSE } storage_kind;

typedef struct {
    size_t rows, features;
    size_t classes;    /* 0 if the targets are numbers */
    double *targets;   /* or the classes' indices, in the order of their labels */
    double *values;    /* row by row */
    size_t *starts;    /* NULL if dense; otherwise where each row begins, and the last ends */
    uint32_t *columns; /* of the values, if sparse */
} dataset;

/* A row's features, without the intercept's 1. */
typedef struct {
    size_t count;
    const double *values;
    const uint32_t *columns; /* NULL if dense */
} feature_row;

static inline feature_row features_of(const dataset *data, size_t i) {
    if (!data->starts) {
        return (feature_row){data->features, data->values + i * data->features, NULL};
    }
    const size_t start = data->starts[i];
    return (feature_row){data->starts[i + 1] - start, data->values + start, data->columns + start};
}

static inline size_t feature_at(feature_row row, size_t k) {
    return row.columns ? row.columns[k] : k;
}

/* Each returns false if memory runs out. */
bool dataset_reserve_dense(dataset *data, size_t rows);
bool dataset_reserve_sparse(dataset *data, size_t rows, size_t entries);
bool dataset_store_as(dataset *data, storage_kind storage);

size_t dataset_nonzeros(const dataset *data);
void dataset_free(dataset *data);

#endif
