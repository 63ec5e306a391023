/* How far one run's model was from the true curvature, as its trace has that from `diagnose`. */
#ifndef SECANT_ANALYSIS_RESULTS_CURVATURE_H
#define SECANT_ANALYSIS_RESULTS_CURVATURE_H

#include "analysis/results/frame.h"

/* The range of Ψ, which has ζ, and its complement, which has ζᶜ. */
typedef enum { ON_RANGE, ON_COMPLEMENT, SUBSPACES } subspace;

/* Medians over the rows; NaN if no row gives one. */
typedef struct run_curvature {
    double ratio[SUBSPACES];  /* of the model's value to the true one, where both are positive */
    double factor[SUBSPACES]; /* of the larger of the two to the smaller */
    double model_error;
    bool is_differenced;           /* the products came from differences of g */
    size_t iterations, rows;       /* all, and those that have some true value */
    size_t nonpositive[SUBSPACES]; /* rows in which the true value is 0 or less */
    size_t incomplete; /* rows that lack one of the values, or whose ζ or ζᶜ is not positive */
} run_curvature;

/* NULL if the run was not diagnosed. */
run_curvature *curvature_of_trace(const data_frame *trace, memory_pool *pool);

typedef struct {
    double model, truth;
} curvature_point;

/* The rows in which both are positive, as curvature_point, by rising ratio. */
GArray *curvature_points(const data_frame *trace, subspace on, memory_pool *pool);

#endif
