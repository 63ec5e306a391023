/* Worker processes that do numbered jobs, under a supervisor that outlives whatever a job does. */
#ifndef SECANT_SWEEP_POOL_H
#define SECANT_SWEEP_POOL_H

#include "sweep/journal.h"
#include "trace/helpers.h"

typedef struct {
    double seconds;      /* the job is killed soon after this long, not counting its set-up */
    double idle_seconds; /* or when its trace has not grown for this long */
    bool foreign;        /* its worker is not trusted with another job */
} job_terms;

/* Filled by the job. If the job dies, the supervisor fills in the result from its trace. */
typedef struct {
    run_outcome outcome;
    secant_code refusal; /* why the job could not start; SECANT_NO_MEMORY past the limit */
    bool has_bounds, refuses_bounds; /* the problem that it loaded; the method that it tried */
    bool skipped;                    /* the job chose to do nothing */
    double resident_bytes;           /* with the problem loaded, if the job says */
    /* When the job began, and when its set-up ended or else 0, by the worker's awake_seconds. */
    _Atomic double begun, started;
    helper_usage helpers;
} job_report;

typedef struct {
    size_t count, workers;
    double memory_limit; /* resident bytes of one worker and its helpers */
    void *user;
    job_terms (*terms)(void *user, size_t job);
    /* Runs in a worker, which sees the memory as it was when pool_run was called. */
    void (*work)(void *user, size_t job, job_report *report, trace_recorder *recorder);
    /* These two run in the supervisor; a failure ends the pool. `tick` may be NULL. */
    secant_code (*finish)(void *user, size_t job, const job_report *report, const trace_view *trace,
                          secant_error *error);
    secant_code (*tick)(void *user, secant_error *error);
} pool_task;

/* Starts the jobs in order. A signal ends it as a failure, and the jobs under way are dropped. */
secant_code pool_run(const pool_task *task, secant_error *error);

#endif
