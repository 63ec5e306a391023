#include "single/watchdog.h"

#include "program/awake.h"
#include "trace/last_row.h"

#include <glib.h>
#include <math.h>
#include <stdio.h>
#include <unistd.h>

static const double grace_seconds = 1; /* for the engine to end the run by itself */
static const double longest_limit = 1e9;

struct watchdog {
    GThread *thread;
    GMutex lock;
    GCond wake;
    bool stopped;
    double max_seconds;
    double clock_start; /* it moves on by what the run does only for its trace */
    secant_task task;   /* as it was given */
    secant_result last;
    watchdog_report report;
    void *user;
};

static bool observe(const secant_iteration *iteration, void *user) {
    watchdog *dog = user;
    g_mutex_lock(&dog->lock);
    dog->clock_start = fmax(dog->clock_start, awake_seconds() - iteration->seconds);
    last_row_observed(iteration, &dog->last);
    const bool go_on =
        !dog->task.observer || dog->task.observer(iteration, dog->task.observer_user);
    g_mutex_unlock(&dog->lock);
    return go_on;
}

static bool keep(const secant_snapshot *snapshot, void *user) {
    watchdog *dog = user;
    g_mutex_lock(&dog->lock);
    const bool go_on = dog->task.keeper(snapshot, dog->task.observer_user);
    g_mutex_unlock(&dog->lock);
    return go_on;
}

static void note_heartbeat(double seconds, void *user) {
    watchdog *dog = user;
    g_mutex_lock(&dog->lock);
    dog->clock_start = fmax(dog->clock_start, awake_seconds() - seconds);
    g_mutex_unlock(&dog->lock);
}

static void *watch(void *user) {
    watchdog *dog = user;
    const double allowed = dog->max_seconds + grace_seconds;
    g_mutex_lock(&dog->lock);
    for (double left = 0;
         !dog->stopped && (left = dog->clock_start + allowed - awake_seconds()) > 0;) {
        g_cond_wait_until(&dog->wake, &dog->lock,
                          g_get_monotonic_time() + 1 + (gint64)(left * G_USEC_PER_SEC));
    }
    if (!dog->stopped) {
        dog->last.seconds = awake_seconds() - dog->clock_start;
        snprintf(dog->last.message, sizeof dog->last.message,
                 "the objective or a plugin had not returned after max_seconds = %g",
                 dog->max_seconds);
        _exit(dog->report(&dog->last, dog->user));
    }
    g_mutex_unlock(&dog->lock);
    return NULL;
}

watchdog *watchdog_start(double max_seconds, secant_task *task, watchdog_report report,
                         void *user) {
    if (!(max_seconds < longest_limit)) {
        return NULL;
    }
    watchdog *dog = g_new(watchdog, 1);
    *dog = (watchdog){.max_seconds = max_seconds,
                      .clock_start = awake_seconds(),
                      .task = *task,
                      .last = {.status = SECANT_TIMEOUT,
                               .f = NAN,
                               .gnorm = NAN,
                               .solver_seconds = NAN,
                               .preconditioner_seconds = NAN},
                      .report = report,
                      .user = user};
    g_mutex_init(&dog->lock);
    g_cond_init(&dog->wake);
    task->ignores_eigenvalues |= !task->observer;
    task->observer = observe;
    task->keeper = task->keeper ? keep : NULL;
    task->heartbeat = note_heartbeat;
    task->observer_user = dog;
    dog->thread = g_thread_new("watchdog", watch, dog);
    return dog;
}

void watchdog_stop(watchdog *dog) {
    if (!dog) {
        return;
    }
    g_mutex_lock(&dog->lock);
    dog->stopped = true;
    g_cond_signal(&dog->wake);
    g_mutex_unlock(&dog->lock);
    g_thread_join(dog->thread);
    g_mutex_clear(&dog->lock);
    g_cond_clear(&dog->wake);
    g_free(dog);
}
