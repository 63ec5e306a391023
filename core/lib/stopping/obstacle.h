/* How the rule `careful` ends a run that has failed, with a message that names the cause. */
#ifndef SECANT_STOPPING_OBSTACLE_H
#define SECANT_STOPPING_OBSTACLE_H

#include "stopping/examine.h"
#include "stopping/settled.h"

/* A change of f by this fraction of it is rounding. */
#define ROUNDING 1e-15

void obstacle_blame_gradient(run_state *run, secant_status status);

/* The probes have found a lower point, which the solver does not reach. */
void obstacle_blame_valley(run_state *run, double lower_f);

/* For a solver that is stuck. It leaves the run going if it finds no cause. */
void obstacle_name(const evidence *known, ground_kind ground, secant_status solvers_status);

/* Ends the run if f seems to be unbounded below. */
void obstacle_test_runaway(const evidence *known);

#endif
