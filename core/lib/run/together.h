/* How a run begins and ends, so that all ranks do both together. */
#ifndef SECANT_RUN_TOGETHER_H
#define SECANT_RUN_TOGETHER_H

#include "run/run.h"

/* Finds the run's slice, and whether any rank's observer wants eigenvalues. */
secant_code run_join(run_state *run, secant_error *error);

/* Gives every rank the same result and code, and closes the space. */
secant_code run_part(run_state *run, secant_code code);

#endif
