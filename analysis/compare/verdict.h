/* What a comparison lets one say of one method against another. */
#ifndef SECANT_ANALYSIS_COMPARE_VERDICT_H
#define SECANT_ANALYSIS_COMPARE_VERDICT_H

#include "analysis/compare/comparison.h"

typedef struct {
    const comparison *within;
    const contender *method, *baseline;
    pair_finding found;
} method_pair;

/* Fills in what is found of each pair, with verdicts that are corrected for all of them. Returns
 * the number of tests. */
size_t test_pairs(method_pair *pairs, size_t count);

/* The geometric mean over all cases that both ran, where a failure costs its budget; NaN with no
 * case. */
double comparison_charged_ratio(const comparison *compared, const contender *method);

#endif
