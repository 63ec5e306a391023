/* A function that can be left and entered again. POSIX no longer has ucontext, and interpreters do
 * not survive a change of stack, so it is a thread which takes turns with its caller. */
#ifndef SECANT_STEPPER_COROUTINE_H
#define SECANT_STEPPER_COROUTINE_H

#include <pthread.h>
#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    void (*body)(void *user);
    void *user;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t turn_has_passed;
    pid_t process;
    bool is_alive, has_turn, has_returned;
} coroutine;

/* Runs the body until it yields or returns. Returns 0, or the errno for which it has no thread. */
int coroutine_start(coroutine *self, void (*body)(void *user), void *user);

/* The caller's way to pass the turn, and the body's. A body that returns leaves nothing to free. */
void coroutine_resume(coroutine *self);
void coroutine_yield(coroutine *self);

/* Whether this process is a child that has got the struct through fork, without the thread. */
bool coroutine_is_inherited(const coroutine *self);

#endif
