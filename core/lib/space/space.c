/* The life of a space, and its points. */
#include "space/private.h"

#include <stdlib.h>
#include <string.h>

space *space_open(secant_task *task) {
    space *self = calloc(1, sizeof *self);
    if (self) {
        self->task = task;
        self->comm = comm_of_task(&self->room, task);
        self->sums.tolerance = INFINITY;
    }
    return self;
}

secant_code space_join(space *self, const secant_run *view, const bool *has_failed, bool *any,
                       secant_error *error) {
    secant_task *task = self->task;
    secant_code code = SECANT_OK;
    self->slice = (rank_slice){0, task->n};
    if (self->comm) {
        double ranks = *any;
        self->comm->view = view;
        self->comm->has_failed = has_failed;
        comm_defer_sum(self->comm, &ranks, 1);
        code = comm_join(self->comm, task, &self->slice, error);
        *any = ranks > 0;
    }
    self->n = task->n;
    self->bounds = (box){task->n, task->lower, task->upper};
    self->start = task->x;
    return code;
}

/* A rank that has no memory for a space must still tell the others that it is leaving. */
void space_close(space *self, const secant_task *task, call_outcome outcome) {
    communicator room;
    communicator *comm = self ? self->comm : comm_of_task(&room, task);
    if (comm) {
        comm_part(comm, outcome);
    }
    if (self) {
        arena_free(&self->memory);
        free(self);
    }
}

const ranks_news *space_news(const space *self) { return &self->room.news; }

void space_raise(space *self, run_signal signal) {
    self->room.news.raised[signal] = true;
    self->room.news.heard[signal] |= !self->comm;
}

void space_require_equal(space *self, const void *bytes, size_t count) {
    comm_require_equal(self->comm, bytes, count);
}

void space_synchronize(space *self) { comm_allreduce(self->comm); }

double space_max(space *self, double value) { return comm_max(self->comm, value); }

double space_total(space *self, double own) { return comm_total(self->comm, own); }

run_variables space_variables(const space *self) {
    return (run_variables){self->bounds, self->slice.first, self->slice.whole_n, self->comm != NULL,
                           NULL};
}

void space_project_start(space *self) {
    if (has_bounds(self)) {
        box_project(&self->bounds, self->task->x, self->task->x);
    }
}

const space_point *space_iterate(const space *self) { return &self->iterate; }

void space_return_iterate(space *self) { memcpy(self->task->x, self->x, self->n * sizeof(double)); }

void space_propose_start(space *self) {
    memcpy(self->x, self->task->x, self->n * sizeof(double));
    self->candidate = (space_candidate){self->x, self->whole_g};
    self->measure = full_start;
}

static void restore_candidate(space *self) {
    comm_allreduce(self->comm);
    self->candidate = self->interrupted;
    self->measure = self->interrupted_measure;
}

void candidate_interrupt(space *self, space_candidate candidate) {
    self->interrupted = self->candidate;
    self->interrupted_measure = self->measure;
    self->candidate = candidate;
    self->measure = restore_candidate;
    comm_allreduce(self->comm);
}

space_candidate space_show_candidate(const space *self) { return self->candidate; }

double space_measure_candidate(space *self, double own_f) {
    double f = own_f;
    comm_defer_sum(self->comm, &f, 1);
    if (self->measure) {
        self->measure(self);
    }
    return f;
}
