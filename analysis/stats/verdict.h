/* When a ratio is evidence. */
#ifndef SECANT_ANALYSIS_VERDICT_H
#define SECANT_ANALYSIS_VERDICT_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    IS_BASELINE,
    IS_CHEAPER,
    IS_COSTLIER,
    IS_UNCLEAR,
    HAS_TOO_FEW,
    HAS_UNEQUAL_RUNS
} method_verdict;

const char *verdict_name(method_verdict verdict);

static inline bool verdict_is_clear(method_verdict verdict) {
    return verdict == IS_CHEAPER || verdict == IS_COSTLIER;
}

/* The fewest families that can give a verdict among so many tests: n of them all fall on one side
 * by luck with the chance 2/2ⁿ. It is 6 for one test, and 9 for ten. */
size_t verdict_least_families(size_t tests);

/* Replaces the p-values by those of Holm's method, so that the chance that any passes a level by
 * luck is at most that level. A NaN is no test. Returns the number of tests. */
size_t verdict_holm(double *p_values, size_t count);

/* `p_value` is corrected for the `tests`, and is NaN if there was no test. */
method_verdict verdict_from(double ratio, double p_value, size_t families, size_t tests);

#endif
