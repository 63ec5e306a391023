#include "stepper/record.h"

#include "state/state.h"
#include "support/error.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Pairs in single precision carry a change of rounding into about the seventh digit of a step. */
static const double SAME_POINT = 1e-5;

point_mark mark_of(size_t n, const double *x) {
    point_mark mark = {0, 0};
    uint32_t weight = 0;
    for (size_t i = 0; i < n; i++) {
        weight += 0x9E3779B9U; /* multiples of the golden ratio, which no period of x can match */
        const double term = x[i] * (0x1p-64 * weight);
        mark.sum += term;
        mark.size += fabs(term);
    }
    return mark;
}

bool marks_agree(point_mark a, point_mark b) {
    return !(fabs(a.sum - b.sum) + fabs(a.size - b.size) > SAME_POINT * fmax(a.size, b.size));
}

secant_code record_begin(record *self, const secant_task *task, secant_error *error) {
    const secant_state *given = task->resume ? task->resume : task->warm_start;
    *self =
        (record){.n = task->n,
                 .seed = task->seed,
                 .start = task->resume ? FROM_RESUME
                          : given      ? FROM_WARM_START
                                       : FROM_X,
                 .x = malloc(task->n * sizeof(double)),
                 .state = given ? secant_state_load(given->bytes, given->byte_count, NULL) : NULL,
                 .premises = tape_for_writing(),
                 .told = tape_for_writing()};
    if (!self->x || (given && !self->state)) {
        return error_no_memory(error);
    }
    memcpy(self->x, task->resume ? task->resume->x : task->x, task->n * sizeof(double));
    return SECANT_OK;
}

void record_free(record *self) {
    free(self->x);
    secant_state_destroy(self->state);
    free(self->premises.bytes);
    free(self->told.bytes);
}

enum { SUM, SIZE, VALUE, GRADIENT }; /* the doubles of an evaluation */

static size_t evaluation_bytes(const record *self) { return (GRADIENT + self->n) * sizeof(double); }

size_t record_count(const record *self) { return self->told.used / evaluation_bytes(self); }

bool record_add(record *self, double f, const double *g) {
    double *added = tape_advance(&self->told, evaluation_bytes(self));
    if (!added) {
        self->told.failed = false; /* what it held is still there */
        return false;
    }
    added[SUM] = self->pending.sum;
    added[SIZE] = self->pending.size;
    added[VALUE] = f;
    for (size_t i = 0; i < self->n; i++) {
        added[GRADIENT + i] = g ? g[i] : NAN;
    }
    return true;
}

point_mark record_get(const record *self, size_t index, double *f, double *g) {
    const double *told = (const void *)(self->told.bytes + index * evaluation_bytes(self));
    *f = told[VALUE];
    memcpy(g, told + GRADIENT, self->n * sizeof *g);
    return (point_mark){told[SUM], told[SIZE]};
}

void record_checkpoint(record *self, secant_state *state, run_origin origin) {
    secant_state_destroy(self->state);
    self->start = FROM_CHECKPOINT;
    self->state = state;
    self->origin = origin;
    self->told.used = 0;
}
