/* A frozen control group gets no signal, so a suspension shows as a gap in a thread's beats. */
#include "program/awake.h"

#include "support/clock.h"

#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

enum { BEAT_MICROSECONDS = 20000, STACK_BYTES = 1 << 18 };
static const double longest_gap = 0.1;

/* The clock waits at `limit` for the next beat, since other threads may be resumed before it. */
static _Atomic double lost, limit = INFINITY;
static atomic_flag is_beating = ATOMIC_FLAG_INIT;

static void *beat(void *unused) {
    for (;;) {
        usleep(BEAT_MICROSECONDS);
        const double now = clock_seconds();
        lost = fmax(lost, now - limit);
        limit = now - lost + longest_gap;
    }
    return unused;
}

static void forget_thread(void) {
    limit = INFINITY;
    atomic_flag_clear(&is_beating);
}

static void watch_forks(void) { pthread_atfork(NULL, NULL, forget_thread); }

/* It takes none of the program's signals. If it cannot start, all time counts. */
static void start_thread(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, watch_forks);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    limit = clock_seconds() - lost + longest_gap;
    pthread_t thread;
    if (pthread_create(&thread, &attributes, beat, NULL) != 0) {
        limit = INFINITY;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
}

/* In this order, the result is right wherever between the reads a suspension falls. */
double awake_seconds(void) {
    if (!atomic_flag_test_and_set(&is_beating)) {
        start_thread();
    }
    const double most = limit;
    const double gone = lost;
    return fmin(clock_seconds() - gone, most);
}
