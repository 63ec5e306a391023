/* How the processes that share a solve agree. With a single process every function still works, and
 * a signal is heard at once, so that callers need not know how many there are. */
#ifndef SECANT_SPACE_RANKS_H
#define SECANT_SPACE_RANKS_H

#include "space/space.h"

/* What one rank may find, and all must act on. Once raised, a signal stays. */
typedef enum {
    SIGNAL_CANCELLED,
    SIGNAL_OBSERVER_STOPS,
    SIGNAL_LATE,
    SIGNAL_BEYOND_SINGLE,
    SIGNALS
} run_signal;

typedef enum { RANKS_IN_STEP, RANKS_LEAVING, RANKS_OUT_OF_STEP, RANKS_CUT_OFF } ranks_health;

#define SUM_FAILED_TEXT "the sum across the ranks failed"

typedef struct {
    ranks_health health;
    bool raised[SIGNALS], heard[SIGNALS]; /* by this rank; from any, this one too */
} ranks_news;

/* It lasts as long as the space, and is renewed by each reduction. */
const ranks_news *space_news(const space *self);

void space_raise(space *self, run_signal signal);

/* Adds to what must be the same on every rank, which the next reduction checks. */
void space_require_equal(space *self, const void *bytes, size_t count);

/* The first reduction, which finds each rank's slice, and turns *any into whether it is true on any
 * rank. Each later one checks that the ranks see the same run, and is this rank's last if
 * *has_failed. */
secant_code space_join(space *self, const secant_run *view, const bool *has_failed, bool *any,
                       secant_error *error);

/* In place of space_join, for work on single variables: gives every rank the whole task, which
 * lasts as long as the space. It is cancelled once any rank has cancelled or left. */
secant_code space_gather_task(space *self, secant_task *whole, secant_error *error);

/* A reduction that carries only news. The ranks may wait for each other in the objective, so all
 * must have heard of a failure before any calls it. */
void space_synchronize(space *self);

/* The greatest of the ranks' values, in one reduction. */
double space_max(space *self, double value);

/* The sum of every rank's number. */
double space_total(space *self, double own);

/* How much a rank knows of why the call has ended. */
typedef enum { KNOWS_NOTHING, KNOWS_ENDING, KNOWS_FAILURE } rank_knowledge;

typedef struct {
    rank_knowledge knows;
    secant_code *code;
    void *bytes;
    size_t count;
    char *message; /* within the bytes */
} call_outcome;

/* Frees the space, which may be NULL. First every rank gets the outcome of the first of those that
 * know the most. Its message names that rank, unless all had the same. */
void space_close(space *self, const secant_task *task, call_outcome outcome);

#endif
