/* One run, as a worker makes it. */
#ifndef SECANT_SWEEP_SOLVE_H
#define SECANT_SWEEP_SOLVE_H

#include "sweep/plan.h"
#include "sweep/pool.h"
#include "trace/watch.h"

void solve_planned(const sweep_config *config, const planned_run *run, job_report *report,
                   trace_recorder *recorder);

/* Watches the files that a job opens and its recipes do not name. Either may be NULL. */
input_watch *solve_watch(const sweep_config *config, const config_recipe *problem,
                         const config_recipe *method, job_report *report, trace_recorder *recorder);

/* Loads a problem, and reports its size and family. Returns NULL on failure. */
secant_context *solve_load(const sweep_config *config, const config_problem *problem, uint64_t seed,
                           job_report *report, secant_error *error);

/* Reports a job that could not start as a run that ended in an error or a crash. */
void solve_refuse(job_report *report, const secant_error *error);

#endif
