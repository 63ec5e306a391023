/* Residuals whose terms cancel, as a slope on Unix time does with the intercept. Their rounding
 * would be noise in f, in which a solver finds lower points for ever. */
#ifndef SECANT_REGRESSION_RESIDUALS_H
#define SECANT_REGRESSION_RESIDUALS_H

#include "objective.h"

/* For least squares: whether x makes the terms far larger than the targets' spread. */
bool residuals_cancel(const regression *fit, const double *x);

/* Writes z − y for each of the block's rows, as if in twice the precision. */
void residuals_compensated(const regression *fit, const row_block *block, const double *x,
                           double *r);

#endif
