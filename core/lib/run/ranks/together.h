/* What a run does because it is shared among ranks. */
#ifndef SECANT_RUN_RANKS_TOGETHER_H
#define SECANT_RUN_RANKS_TOGETHER_H

#include "run/run.h"

/* Finds the run's slice, and whether any rank's observer wants eigenvalues. It works without a team
 * too. */
secant_code run_join(run_state *run, secant_error *error);

/* Gives every rank the same result and code, and frees the team. */
secant_code run_part(run_state *run, secant_code code);

#endif
