/* The stopping rules of docs/stopping.md. They know of a solver only its iterates. */
#ifndef SECANT_STOPPING_RULES_H
#define SECANT_STOPPING_RULES_H

#include "run/run.h"

/* Tells the space what the run's rule will ask of it. */
void stopping_prepare(run_state *run);

/* Judges the iterate of this row, and may end the run. */
void stopping_judge(run_state *run, const secant_iteration *row);

/* The solver cannot go on from its last iterate. Ends the run so, unless the rule knows better.
 * Returns false. */
bool stopping_give_up(run_state *run, secant_status status, const char *message);

#endif
