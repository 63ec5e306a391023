/* What comparisons need from a run's trace, which is read once. */
#ifndef SECANT_ANALYSIS_DESCENT_H
#define SECANT_ANALYSIS_DESCENT_H

#include "analysis/results/study.h"

typedef struct run_descent {
    double first, least;             /* f; NaN if no row has a finite one */
    double last;                     /* above the least if noise led the run uphill */
    bool is_true;                    /* whether these are of true_f */
    double refused;                  /* iterations whose ζ or ζᶜ was out of range */
    struct run_curvature *curvature; /* NULL unless the run was diagnosed */
    GArray *lows; /* run_outcome at each new low of f; NULL if there was no room */
} run_descent;

/* NULL on failure. */
const run_descent *study_descent(result_study *study, study_run *run, secant_error *error);

/* Where the run first has f ≤ target; as recorded, but not solved, if it never does. */
secant_code study_outcome_at_f(result_study *study, study_run *run, double target,
                               run_outcome *outcome, secant_error *error);

#endif
