/* What `secant show` and `secant export` print. */
#ifndef SECANT_ANALYSIS_TERMINAL_H
#define SECANT_ANALYSIS_TERMINAL_H

#include "analysis/request.h"

/* The leading methods against the baseline, with counts of failures, differing minima and refused
 * values, and whether the verdicts hold at equal f. */
secant_code terminal_summary(const analysis_request *request, secant_error *error);

/* A table that the config declared, by its name, or else the table of that kind. */
secant_code terminal_table(const analysis_request *request, const char *name, secant_error *error);

void terminal_provenance(const analysis_request *request);

/* The one run that passes the filters and whose id starts with `id`. NULL if there are more or
 * none. */
const study_run *terminal_only_run(const analysis_request *request, const char *id,
                                   secant_error *error);

/* The run's record and settings, and a line for each iteration. */
secant_code terminal_log(const analysis_request *request, const study_run *run,
                         secant_error *error);

#endif
