/* Barriers are optional in POSIX, and macOS has none. */
#ifndef SECANT_TESTS_BARRIER_H
#define SECANT_TESTS_BARRIER_H

#include <pthread.h>
#include <unistd.h>

#if _POSIX_BARRIERS <= 0
typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t all_have_come;
    unsigned count, waiting, round;
} pthread_barrier_t;

static inline int pthread_barrier_init(pthread_barrier_t *self, const void *none, unsigned count) {
    (void)none;
    *self =
        (pthread_barrier_t){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, .count = count};
    return 0;
}

/* Returns 0 to all but one. */
static inline int pthread_barrier_wait(pthread_barrier_t *self) {
    pthread_mutex_lock(&self->lock);
    const unsigned round = self->round;
    const int is_last = ++self->waiting == self->count;
    if (is_last) {
        self->waiting = 0;
        self->round++;
        pthread_cond_broadcast(&self->all_have_come);
    }
    while (self->round == round) {
        pthread_cond_wait(&self->all_have_come, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
    return is_last;
}

static inline int pthread_barrier_destroy(pthread_barrier_t *self) {
    pthread_cond_destroy(&self->all_have_come);
    return pthread_mutex_destroy(&self->lock);
}
#endif

#endif
