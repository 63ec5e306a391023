/* Thinning a long series for drawing, without losing its extremes. */
#ifndef SECANT_ANALYSIS_THIN_H
#define SECANT_ANALYSIS_THIN_H

#include <stddef.h>

enum { THIN_LEAST_LIMIT = 4 };

/* Writes to `kept` at most `limit` rows, ascending, and returns their number. They are the first
 * and last, and in each of many equal stretches the lowest and highest finite value. `limit` is at
 * least THIN_LEAST_LIMIT. */
size_t thin_series(const double *values, size_t rows, size_t limit, size_t *kept);

#endif
