/* Decides when steps have become too short to go on, and says why from what the trials showed. It
 * makes no evaluation, so it changes no count under any stopping rule. */
#ifndef SECANT_STOPPING_COLLAPSE_H
#define SECANT_STOPPING_COLLAPSE_H

#include "run/run.h"

/* The steps that have been rejected since f last fell. */
typedef struct {
    double longest;
    bool lost;              /* whether the last was lost in the rounding of x */
    bool outside;           /* whether the last that was not lost left the domain */
    int64_t contradictions; /* steps on which f rose, though g said at both ends that it falls */
} rejection_series;

/* Call after a rejected trial. Returns whether the next length is worth another. */
bool collapse_note_rejection(const run_state *run, rejection_series *series,
                             const secant_trial *trial, double next_length);

/* Gives up, with a message that adds the cause to `what` happened; as stopping_give_up. */
bool collapse_end(run_state *run, const rejection_series *series, secant_status status,
                  const char *what);

#endif
