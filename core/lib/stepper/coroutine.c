#include "stepper/coroutine.h"

#include <unistd.h>

/* A main thread's usual stack. Other threads get as little as 512 KiB on some systems. */
enum { STACK_BYTES = 8 << 20 };

static void give_turn(coroutine *self, bool to_body) {
    pthread_mutex_lock(&self->lock);
    self->has_turn = to_body;
    pthread_cond_signal(&self->turn_has_passed);
    pthread_mutex_unlock(&self->lock);
}

static void await_turn(coroutine *self, bool as_body) {
    pthread_mutex_lock(&self->lock);
    while (self->has_turn != as_body) {
        pthread_cond_wait(&self->turn_has_passed, &self->lock);
    }
    pthread_mutex_unlock(&self->lock);
}

static void *run_body(void *argument) {
    coroutine *self = argument;
    self->body(self->user);
    self->has_returned = true;
    give_turn(self, false);
    return NULL;
}

static void release(coroutine *self) {
    pthread_cond_destroy(&self->turn_has_passed);
    pthread_mutex_destroy(&self->lock);
    self->is_alive = false;
}

static void await_body(coroutine *self) {
    await_turn(self, false);
    if (self->has_returned) {
        pthread_join(self->thread, NULL);
        release(self);
    }
}

static int create_thread(coroutine *self) {
    pthread_attr_t attributes;
    int failure = pthread_attr_init(&attributes);
    if (!failure) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        failure = pthread_create(&self->thread, &attributes, run_body, self);
        pthread_attr_destroy(&attributes);
    }
    return failure;
}

int coroutine_start(coroutine *self, void (*body)(void *user), void *user) {
    *self = (coroutine){.body = body,
                        .user = user,
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .turn_has_passed = PTHREAD_COND_INITIALIZER,
                        .process = getpid(),
                        .is_alive = true,
                        .has_turn = true};
    const int failure = create_thread(self);
    if (failure) {
        release(self);
    } else {
        await_body(self);
    }
    return failure;
}

void coroutine_resume(coroutine *self) {
    give_turn(self, true);
    await_body(self);
}

void coroutine_yield(coroutine *self) {
    give_turn(self, false);
    await_turn(self, true);
}

bool coroutine_is_inherited(const coroutine *self) {
    return self->is_alive && self->process != getpid();
}
