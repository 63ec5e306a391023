/* A jagged series, as the median and the spread of each of many stretches. */
#ifndef SECANT_ANALYSIS_BAND_H
#define SECANT_ANALYSIS_BAND_H

#include <stddef.h>

typedef struct {
    size_t row;               /* in the middle of the stretch */
    double low, middle, high; /* the quartiles of its finite values; NaN if it has none */
} band_point;

/* Cuts the rows into `count` equal stretches, which must be no more than the rows. */
void band_of_series(const double *values, size_t rows, size_t count, band_point *points);

#endif
