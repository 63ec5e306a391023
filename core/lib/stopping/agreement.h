/* How well the solver's own trials show g to agree with f. Where they do, probes can be saved. */
#ifndef SECANT_STOPPING_AGREEMENT_H
#define SECANT_STOPPING_AGREEMENT_H

#include "run/run.h"

/* Starts as zeros. A trial fits if the trapezoid rule on its slopes gives its change of f. */
typedef struct {
    int64_t fits, close_fits; /* trials in a row */
    int64_t trials;           /* that have come with their slopes */
    int64_t wait;             /* steps, until the model is trusted again after a rejection */
    double most_misfit;       /* of a step, in the units of f */
    bool is_refuted;          /* some step's change of f was not between its two slopes */
} agreement_log;

/* Takes in run->trial, if the row has one. */
void agreement_note(agreement_log *log, const run_state *run, bool accepted);

/* Whether one of the last few trials was rejected, or did not fit, as at a kink or with a wrong
 * gradient. */
bool agreement_is_lacking(const agreement_log *log);

/* Whether they all fit, the last of them closely, and every variable that is free has taken part in
 * the run. */
bool agreement_covers_free_variables(const agreement_log *log, const run_state *run);

/* These two are for a run in which f has fallen by `fall`. Whether every trial, however few, has
 * fitted a quadratic to rounding, and every free variable has taken part; and whether the steps
 * have shown what a probe off the active bounds could. */
bool agreement_shows_quadratic(const agreement_log *log, const run_state *run, double fall);
bool agreement_covers_bounds(const agreement_log *log, const run_state *run, double fall);

/* Whether no step has shown f to be other than a quadratic, in a run of that height. */
bool agreement_is_exact(const agreement_log *log, double height);

#endif
