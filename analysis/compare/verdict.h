/* What a comparison lets one say of a method against the baseline. */
#ifndef SECANT_ANALYSIS_COMPARE_VERDICT_H
#define SECANT_ANALYSIS_COMPARE_VERDICT_H

#include "analysis/compare/comparison.h"

typedef enum {
    IS_BASELINE,
    IS_CHEAPER,
    IS_COSTLIER,
    IS_UNCLEAR,
    HAS_TOO_FEW,
    HAS_UNEQUAL_RUNS
} method_verdict;

/* `found` is the method's comparison_ratio. */
method_verdict verdict_of(const comparison *compared, const contender *method,
                          const ratio_estimate *found);

const char *verdict_name(method_verdict verdict);

static inline bool verdict_is_clear(method_verdict verdict) {
    return verdict == IS_CHEAPER || verdict == IS_COSTLIER;
}

/* The ratio over all cases that both ran, where a failure costs its budget; NaN with no case. */
double comparison_charged_ratio(const comparison *compared, const contender *method);

#endif
