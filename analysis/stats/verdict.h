/* When a ratio is evidence. */
#ifndef SECANT_ANALYSIS_VERDICT_H
#define SECANT_ANALYSIS_VERDICT_H

#include <stdbool.h>
#include <stddef.h>

enum { VERDICT_LEAST_FAMILIES = 5 };

/* Holm's method: marks the p-values that stand out, with a chance of at most 5% that any does so by
 * luck. A NaN is no test. Returns the number of tests. */
size_t verdict_holm(const double *p_values, size_t count, bool *significant);

#endif
