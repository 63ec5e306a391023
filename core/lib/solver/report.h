/* How a solver hands in its iterates: they are judged by the stopping rule, and observed. */
#ifndef SECANT_SOLVER_REPORT_H
#define SECANT_SOLVER_REPORT_H

#include "run/run.h"

/* A row with every optional value NaN. */
secant_iteration report_blank_row(void);

/* Ends an iteration at the space's iterate, or with the first call records the start point. The row
 * brings f and the method's own values. Returns whether the run goes on. */
bool report_iterate(run_state *run, secant_iteration *row);

/* Reports an iteration that was cut short, so that the trace ends with the run's counts. */
void report_end(run_state *run);

#endif
