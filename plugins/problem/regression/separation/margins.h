/* A margin is a difference of two of a row's outputs; the row's loss grows without bound as it
 * falls. f has no minimiser exactly if some direction that l2 leaves free raises a margin and
 * lowers none. */
#ifndef SECANT_REGRESSION_MARGINS_H
#define SECANT_REGRESSION_MARGINS_H

#include "../fit/objective.h"

/* z[up] − z[down], where the index `outputs` stands for 0. */
typedef struct {
    size_t up, down;
} margin;

size_t margin_count(const regression *fit, size_t row);
margin margin_of(const regression *fit, size_t row, size_t index);

/* An output along a direction, and the sum of its terms' sizes, which bounds its rounding error. */
typedef struct {
    double value, size;
} row_output;

/* Writes outputs + 1 of them, the last of which is 0. */
void outputs_along(const regression *fit, feature_row row, const double *direction, row_output *z);

/* From −1 to 1: the margin, as a share of its terms' sizes. */
double margin_share(margin of, const row_output *z);

/* The share that rounding can explain. */
double margin_rounding(feature_row row);

#endif
