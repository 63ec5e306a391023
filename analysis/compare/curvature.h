/* How far a method is from the true curvature, over the problems of a comparison. */
#ifndef SECANT_ANALYSIS_COMPARE_CURVATURE_H
#define SECANT_ANALYSIS_COMPARE_CURVATURE_H

#include "analysis/compare/comparison.h"
#include "analysis/results/curvature.h"

/* NULL unless that run was made and diagnosed. */
const run_curvature *curvature_at(const comparison *compared, const contender *method, size_t c);

bool comparison_is_diagnosed(const comparison *compared);

/* Drops the methods with no diagnosed run, and returns a sentence that names them, after a space.
 * If that is all of them, it drops none. */
const char *comparison_keep_diagnosed(comparison *compared);

/* Each run counts once within its problem, and each family once, as for a ratio of costs. */
typedef struct {
    ratio_estimate ratio[SUBSPACES], factor[SUBSPACES], model_error;
    size_t runs, differenced, iterations, rows, nonpositive[SUBSPACES], incomplete; /* sums */
} method_curvature;

method_curvature curvature_of_method(const comparison *compared, const contender *method);

#endif
