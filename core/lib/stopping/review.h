/* The second opinion on an iterate at which the rule `careful` would end the run: when the Newton
 * test is made, and what follows from it. */
#ifndef SECANT_STOPPING_REVIEW_H
#define SECANT_STOPPING_REVIEW_H

#include "stopping/examine.h"
#include "stopping/newton.h"

/* Starts as zeros. */
typedef struct {
    newton_verdict verdict;   /* the last */
    double tested_f, lower_f; /* f at the iterate then, and at the better point if there was one */
    int64_t next;             /* the iteration that the next review waits for */
    int64_t slight_gains;     /* reviews in a row that found little */
    bool has_lower_point;     /* for the solver to take */
    bool is_restart;          /* the next row is that point's */
} review_log;

/* For an iterate on smooth ground that the first-order tests pass. A verdict above NEWTON_MINIMISER
 * denies the success. Where there is no doubt, it makes no evaluation and is NEWTON_UNSURE. */
newton_verdict review_point(const evidence *known, review_log *log, bool is_stuck);

/* For one that they fail, where the solver is stuck. */
newton_verdict review_failure(const evidence *known, review_log *log, ground_kind ground);

/* Whether a review can take the place of the wait for f to settle. */
bool review_replaces_wait(const evidence *known, const review_log *log);

/* Whether a solver that cannot take the lower point has yet to go halfway down to it. */
bool review_is_ahead_of_solver(const run_state *run, const review_log *log);

/* Whether the solver is still to be left to follow a lower point. */
bool review_is_followed(const evidence *known, const review_log *log);

#endif
