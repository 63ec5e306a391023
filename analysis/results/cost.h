/* What a run's cost can be counted in, for reports and for tuning. */
#ifndef SECANT_ANALYSIS_COST_H
#define SECANT_ANALYSIS_COST_H

#include <stddef.h>

typedef enum {
    COST_EVALUATIONS,
    COST_ITERATIONS,
    COST_VALUES,
    COST_GRADIENTS,
    COST_PRODUCTS,
    COST_SOLVES,
    COST_JACOBIANS,
    COST_SECONDS,
    COST_SOLVER_SECONDS,
    COST_KINDS
} cost_kind;

/* One of what a run may take none of, such as "product"; NULL for the other costs. */
static inline const char *cost_unit(cost_kind kind) {
    static const char *const units[COST_KINDS] = {
        [COST_PRODUCTS] = "product", [COST_SOLVES] = "solve", [COST_JACOBIANS] = "Jacobian"};
    return units[kind];
}

#endif
