/* What runs took that their evaluations do not show. */
#ifndef SECANT_ANALYSIS_COUNTS_H
#define SECANT_ANALYSIS_COUNTS_H

#include "analysis/compare/comparison.h"

/* Whether some run took Hessian products, or values and gradients apart. */
bool comparison_counts_differ(const comparison *compared);

bool took_products(const comparison *compared, const contender *method);
bool comparison_took_products(const comparison *compared);

/* Whether a method could look cheap by this cost through taking products. */
static inline bool cost_omits_products(cost_kind kind) { return kind < COST_PRODUCTS; }

/* Runs that solved their problem with no product. */
size_t comparison_solved_without_products(const comparison *compared);

#endif
