/* What the engine does for a plugin of kind `init`: it holds ζ and ζᶜ to the method's range, and
 * counts the values that it refuses. */
#ifndef SECANT_SOLVER_SCALES_H
#define SECANT_SOLVER_SCALES_H

#include "model/model.h"

typedef struct {
    int64_t iterations; /* in which the init gave a refused value */
    int64_t latest_row; /* of the trace, for the last of them */
    double last;
} scale_refusals;

/* Calls the init, once a pair is stored, and puts in force each of its values that the method
 * allows. Returns false if the run has ended. */
bool scales_choose(run_state *run, history *pairs, scale_refusals *refusals);

/* Adds to the message of a run that has ended how often its init was refused, if ever. */
void scales_mention_refusals(const run_state *run, const scale_refusals *refusals);

#endif
