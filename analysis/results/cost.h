/* What a run's cost can be counted in, for reports and for tuning. */
#ifndef SECANT_ANALYSIS_COST_H
#define SECANT_ANALYSIS_COST_H

typedef enum {
    COST_EVALUATIONS,
    COST_ITERATIONS,
    COST_VALUES,
    COST_GRADIENTS,
    COST_PRODUCTS,
    COST_SECONDS,
    COST_SOLVER_SECONDS,
    COST_KINDS
} cost_kind;

#endif
