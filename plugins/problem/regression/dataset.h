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

/* Each returns false if memory runs out. */
bool dataset_reserve_dense(dataset *data, size_t rows);
bool dataset_reserve_sparse(dataset *data, size_t rows, size_t entries);
bool dataset_store_as(dataset *data, storage_kind storage);

void dataset_free(dataset *data);

#endif
