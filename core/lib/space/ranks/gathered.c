/* A shared task, made whole on every rank. It is for a problem that one machine can hold. */
#include "space/private.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

static bool goes_on(space *self) {
    const ranks_news *news = &self->comm->news;
    self->cancel = news->health != RANKS_IN_STEP || news->heard[SIGNAL_CANCELLED];
    return !self->cancel;
}

static double evaluate(size_t n, const double *x, double *g, void *user) {
    space *self = user;
    const secant_task *own = self->task;
    const size_t first = self->slice.first;
    comm_allreduce(self->comm);
    if (!goes_on(self)) {
        return NAN;
    }
    memset(g, 0, n * sizeof *g);
    double f = own->objective(own->n, x + first, g + first, own->user);
    comm_defer_sum(self->comm, &f, 1);
    comm_sum(self->comm, g, n);
    return goes_on(self) ? f : NAN;
}

/* A slice that is NULL has the value `otherwise` throughout. */
static double *gather_vector(space *self, const double *slice, double otherwise) {
    double *whole = arena_doubles(&self->memory, self->slice.whole_n);
    if (!self->memory.failed) {
        for (size_t i = 0; i < self->task->n; i++) {
            whole[self->slice.first + i] = slice ? slice[i] : otherwise;
        }
        comm_sum(self->comm, whole, self->slice.whole_n);
    }
    return whole;
}

secant_code space_gather_task(space *self, secant_task *whole, secant_error *error) {
    secant_task *own = self->task;
    if (!self->comm) {
        *whole = *own;
        return SECANT_OK;
    }
    if (comm_join(self->comm, own, &self->slice, error)) {
        return error->code;
    }
    *whole = (secant_task){.size = sizeof *whole,
                           .n = self->slice.whole_n,
                           .x = gather_vector(self, own->x, 0),
                           .objective = evaluate,
                           .user = self,
                           .cancel = &self->cancel};
    if (own->lower || own->upper) {
        whole->lower = gather_vector(self, own->lower, -INFINITY);
        whole->upper = gather_vector(self, own->upper, INFINITY);
    }
    return self->memory.failed ? error_no_memory(error) : SECANT_OK;
}
