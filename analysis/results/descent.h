/* What comparisons at equal f need from a run's trace, which is read once. */
#ifndef SECANT_ANALYSIS_DESCENT_H
#define SECANT_ANALYSIS_DESCENT_H

#include "analysis/results/study.h"

typedef struct run_descent {
    double first, least; /* f; NaN if no row has a finite one */
    double refused;      /* iterations whose ζ or ζᶜ was out of range */
    GArray *lows;        /* run_outcome at each new low of f; NULL if there was no room */
} run_descent;

/* NULL on failure. */
const run_descent *study_descent(result_study *study, study_run *run, secant_error *error);

/* Where the run first has f ≤ target; as recorded, but not solved, if it never does. */
secant_code study_outcome_at_f(result_study *study, study_run *run, double target,
                               run_outcome *outcome, secant_error *error);

#endif
