#include "sweep/pool.h"

#include "program/awake.h"
#include "program/machine.h"
#include "support/death.h"
#include "support/error.h"
#include "sweep/signals.h"
#include "sweep/worker.h"
#include "trace/last_row.h"

#include <math.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WATCH_MILLISECONDS = 25, ECHO_MILLISECONDS = 250 };
static const double grace_seconds = 1; /* in which a run can still stop by itself */
static const double setup_seconds = 10;

typedef struct {
    const pool_task *task;
    worker *workers;
    struct pollfd *waits; /* one a worker, and last the signals' */
    size_t count, next_job, busy;
    double watched;
} pool;

/* When its set-up ended, by the supervisor's clock; 0 until then. */
static double start_of(const worker *one) {
    const job_report *report = &one->page->report;
    return report->started > 0 ? one->begun + (report->started - report->begun) : 0;
}

/* The record of a job that died is that of the last row of its trace. */
static void write_obituary(worker *dead, secant_status status, const char *cause) {
    secant_result *result = &dead->page->report.outcome.result;
    const double started = start_of(dead);
    *result = (secant_result){.status = status,
                              .f = NAN,
                              .gnorm = NAN,
                              .seconds = started > 0 ? fmax(awake_seconds() - started, 0) : 0,
                              .solver_seconds = NAN,
                              .preconditioner_seconds = NAN};
    g_snprintf(result->message, sizeof result->message, "%s%s", cause,
               started > 0 ? "" : " while loading");
    const trace_view trace = recorder_trace(dead->recorder);
    last_row_of_trace(&trace, result);
}

static void blame_memory(const pool *self, worker *dead) {
    g_autofree char *cause =
        g_strdup_printf("passed the memory limit of %.0f MiB", self->task->memory_limit / 0x1p20);
    write_obituary(dead, SECANT_ERROR, cause);
    dead->page->report.refusal = SECANT_NO_MEMORY;
}

static secant_code hand_in(pool *self, worker *one, secant_error *error) {
    job_report *report = &one->page->report;
    secant_result *result = &report->outcome.result;
    const double peak_bytes = one->page->peak_bytes + helpers_bytes(&report->helpers);
    if (one->page->done && peak_bytes > self->task->memory_limit) {
        worker_stop(one);
        blame_memory(self, one);
    } else if (one->terms.foreign || result->status == SECANT_ERROR) {
        worker_stop(one);
    }
    one->busy = false;
    self->busy--;
    const trace_view trace = recorder_trace(one->recorder);
    return self->task->finish(self->task->user, one->job, report, &trace, error);
}

/* Slurm, or a shutdown, signals every process, and a worker may get its signal first. Its job is
 * then not to blame. */
static bool stop_follows(int status) {
    const int number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (number == SIGKILL || number == SIGTERM || number == SIGINT || number == SIGHUP) {
        g_usleep(ECHO_MILLISECONDS * 1000UL);
    }
    return signals_check(NULL) != SECANT_OK;
}

static secant_code bury(pool *self, worker *dead, secant_error *error) {
    const int status = worker_stop(dead);
    if (!dead->page->done) {
        char cause[DEATH_TEXT_SIZE];
        write_obituary(dead, SECANT_CRASHED, death_describe(status, cause));
        if (stop_follows(status)) {
            return signals_check(error);
        }
    }
    return hand_in(self, dead, error);
}

/* Writes the cause if the job has had its time. */
static bool overdue(worker *one, char *cause, size_t size) {
    const double now = awake_seconds();
    const size_t bytes = recorder_trace(one->recorder).bytes;
    const size_t progress = bytes + recorder_heartbeats(one->recorder);
    if (progress != one->progress) {
        one->active = now;
        one->progress = progress;
        one->clock_start = now - recorder_seconds(one->recorder);
    }
    /* What the run did only for its trace is not on its clock, which so starts later. */
    const double started = start_of(one);
    const double from = started > 0
                            ? fmax(started, bytes > 0 ? one->clock_start : 0) + grace_seconds
                            : one->begun + setup_seconds;
    if (now > from + one->terms.seconds) {
        g_snprintf(cause, size, "killed: still running after max_seconds = %g", one->terms.seconds);
        return true;
    }
    g_snprintf(cause, size, "killed: no iteration in limits.idle_seconds = %g",
               one->terms.idle_seconds);
    return now > one->active + one->terms.idle_seconds;
}

static secant_code watch(pool *self, worker *one, secant_error *error) {
    char cause[128];
    const bool late = overdue(one, cause, sizeof cause);
    const double bytes =
        machine_resident_bytes(one->process) + helpers_bytes(&one->page->report.helpers);
    if (!late && bytes <= self->task->memory_limit) {
        return SECANT_OK;
    }
    worker_stop(one);
    if (!one->page->done && late) {
        write_obituary(one, SECANT_TIMEOUT, cause);
    } else if (!one->page->done) {
        blame_memory(self, one);
    }
    return hand_in(self, one, error);
}

/* Returns whether the worker has replied. A closed socket says nothing: SIGCHLD will. */
static bool take_reply(worker *one) {
    char byte = 0;
    const ssize_t count = recv(one->socket, &byte, 1, MSG_DONTWAIT);
    if (count <= 0) {
        close(one->socket);
        one->socket = -1;
    }
    return count > 0 && one->page->done;
}

static secant_code attend(pool *self, secant_error *error) {
    for (size_t i = 0; i < self->count; i++) {
        const worker *one = &self->workers[i];
        self->waits[i] = (struct pollfd){.fd = one->busy ? one->socket : -1, .events = POLLIN};
    }
    self->waits[self->count] = (struct pollfd){.fd = signals_descriptor(), .events = POLLIN};
    poll(self->waits, self->count + 1, WATCH_MILLISECONDS);
    const bool signalled = self->waits[self->count].revents;
    if (signalled) {
        signals_clear();
    }
    const bool due = awake_seconds() >= self->watched + 1e-3 * WATCH_MILLISECONDS;
    self->watched = due ? awake_seconds() : self->watched;
    secant_code code = SECANT_OK;
    for (size_t i = 0; !code && i < self->count; i++) {
        worker *one = &self->workers[i];
        if (self->waits[i].revents && take_reply(one)) {
            code = hand_in(self, one, error);
        } else if (one->busy && (signalled || due) && worker_ended(one)) {
            code = bury(self, one, error);
        } else if (one->busy && due) {
            code = watch(self, one, error);
        }
    }
    return code;
}

static secant_code give_jobs(pool *self, secant_error *error) {
    for (size_t i = 0; i < self->count && self->next_job < self->task->count; i++) {
        if (!self->workers[i].busy) {
            if (worker_give(&self->workers[i], self->task, self->next_job++, error)) {
                return error->code;
            }
            self->busy++;
        }
    }
    return SECANT_OK;
}

secant_code pool_run(const pool_task *task, secant_error *error) {
    signals_catch();
    const size_t count = MIN(task->workers, task->count);
    worker *workers = g_new0(worker, count + 1);
    struct pollfd *waits = g_new0(struct pollfd, count + 1);
    pool self = {.task = task, .workers = workers, .waits = waits, .count = count};
    secant_code code = SECANT_OK;
    while (!code && (self.next_job < task->count || self.busy > 0)) {
        code = signals_check(error);
        code = code ? code : give_jobs(&self, error);
        code = code || !task->tick ? code : task->tick(task->user, error);
        code = code ? code : attend(&self, error);
    }
    for (size_t i = 0; i < count; i++) {
        worker_stop(&workers[i]);
        if (workers[i].busy && workers[i].page->done && signals_check(NULL)) {
            hand_in(&self, &workers[i], &(secant_error){0});
        }
        worker_release(&workers[i]);
    }
    g_free(waits);
    g_free(workers);
    return code;
}
