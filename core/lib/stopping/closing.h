/* The last call of the objective. One that moves atoms or weights stays where it was last called,
 * so the rule `careful` makes that call at the answer. */
#ifndef SECANT_STOPPING_CLOSING_H
#define SECANT_STOPPING_CLOSING_H

#include "run/run.h"

/* Makes the call if the run has ended, or if `is_last_row` says that it is about to. A resumed run
 * that has not left its saved point checks there that the objective is the same, under any rule. */
void closing_evaluate(run_state *run, bool is_last_row);

#endif
