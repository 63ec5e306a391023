/* One worker process, as its supervisor sees it. */
#ifndef SECANT_SWEEP_WORKER_H
#define SECANT_SWEEP_WORKER_H

#include "sweep/pool.h"

typedef struct {
    job_report report;
    double peak_bytes;
    _Atomic bool done;
} worker_page;

typedef struct {
    pid_t process; /* 0 if there is none */
    int socket;
    worker_page *page; /* shared with the process, as the recorder is */
    trace_recorder *recorder;

    bool busy;
    size_t job;
    job_terms terms;
    double begun, active; /* when the job was given, and when its trace last grew */
    double clock_start;   /* the second, less the seconds of the last row */
    size_t progress;      /* the bytes of its trace, and its heartbeats */
} worker;

/* Gives a job to an idle worker, and starts its process if it has none. */
secant_code worker_give(worker *self, const pool_task *task, size_t job, secant_error *error);

/* Whether its process has ended. */
bool worker_ended(const worker *self);

/* Kills its process and all that it started, and returns its wait status. */
int worker_stop(worker *self);

void worker_release(worker *self);

#endif
