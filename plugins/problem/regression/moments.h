/* The mean and the standard deviation of each feature. */
#ifndef SECANT_REGRESSION_MOMENTS_H
#define SECANT_REGRESSION_MOMENTS_H

#include "dataset.h"

typedef struct {
    double mean, deviation;
} moments;

/* Writes one for each feature. Returns false if memory runs out. */
bool moments_of_features(const dataset *data, moments *columns);

#endif
