/* What runs took, or were given, that their evaluations do not show. */
#ifndef SECANT_ANALYSIS_COUNTS_H
#define SECANT_ANALYSIS_COUNTS_H

#include "analysis/compare/comparison.h"

/* Those of outcome_further_counts, for all its runs. */
cost_set comparison_further_counts(const comparison *compared);

/* For a kind that has a cost_unit. */
bool contender_took(const comparison *compared, const contender *method, cost_kind kind);
bool comparison_took(const comparison *compared, cost_kind kind);

/* "Hessian products" or "Jacobians", if a method could look cheap by the comparison's cost through
 * taking that kind; otherwise NULL. */
const char *comparison_omits(const comparison *compared, cost_kind kind);

/* Runs that solved their problem with none of what the comparison's cost counts. */
size_t comparison_solved_for_nothing(const comparison *compared);

/* The problems on which the method used the problem's own M or Jacobian, and a rival did not. */
size_t contender_helped_problems(const comparison *compared, const contender *method);

#endif
