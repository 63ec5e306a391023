#include "cone.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The least sine of the angle between a new normal and the span of the active ones. */
static const double least_sine = 1e-12;

bool cone_create(cone *self, size_t n) {
    double *room = calloc((2 * n + 4) * n, sizeof *room);
    if (room) {
        *self = (cone){.n = n,
                       .d = room,
                       .qc = room + n,
                       .lambda = room + 2 * n,
                       .trial = room + 3 * n,
                       .q = room + 4 * n,
                       .r = room + (4 + n) * n};
    }
    return room != NULL;
}

void cone_destroy(cone *self) { free(self->d); }

double cone_dot(size_t n, const double *a, const double *b) {
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

static void add_multiple(size_t n, double factor, const double *from, double *to) {
    for (size_t i = 0; i < n; i++) {
        to[i] += factor * from[i];
    }
}

/* Moves v's part in the span of q to its coordinates. */
static void orthogonalise(cone *self, double *v, double *coordinates) {
    for (size_t i = 0; i < self->active; i++) {
        const double part = cone_dot(self->n, self->q + i * self->n, v);
        add_multiple(self->n, -part, self->q + i * self->n, v);
        coordinates[i] += part;
    }
    self->work += 2 * (double)(self->active * self->n);
}

static void rotate(double cosine, double sine, double *a, double *b) {
    const double first = cosine * *a + sine * *b;
    *b = cosine * *b - sine * *a;
    *a = first;
}

/* Givens rotations make r triangular again, and d gets back its part along the last q. */
static void release(cone *self, size_t index) {
    const size_t n = self->n;
    const size_t last = --self->active;
    memmove(self->r + index * n, self->r + (index + 1) * n, (last - index) * n * sizeof(double));
    memmove(self->lambda + index, self->lambda + index + 1, (last - index) * sizeof(double));
    for (size_t j = index; j < last; j++) {
        const double *pair = self->r + j * n + j;
        const double length = hypot(pair[0], pair[1]);
        const double cosine = pair[0] / length;
        const double sine = pair[1] / length;
        for (size_t later = j; later < last; later++) {
            rotate(cosine, sine, self->r + later * n + j, self->r + later * n + j + 1);
        }
        for (size_t i = 0; i < n; i++) {
            rotate(cosine, sine, self->q + j * n + i, self->q + (j + 1) * n + i);
        }
        rotate(cosine, sine, self->qc + j, self->qc + j + 1);
    }
    add_multiple(n, self->qc[last], self->q + last * n, self->d);
    self->work += 4 * (double)((last - index) * n);
}

/* The multipliers that would hold the active constraints as equations. */
static void solve_for_trial(cone *self) {
    for (size_t j = 0; j < self->active; j++) {
        self->trial[j] = -self->qc[j];
    }
    for (size_t j = self->active; j-- > 0;) {
        self->trial[j] /= self->r[j * self->n + j];
        add_multiple(j, -self->trial[j], self->r + j * self->n, self->trial);
    }
}

/* Moves λ towards the trial. Returns the multiplier that reaches 0 first, or `active` for none. */
static size_t advance(cone *self) {
    size_t blocking = self->active;
    double step = 1;
    for (size_t j = 0; j < self->active; j++) {
        const double room =
            self->trial[j] < 0 ? self->lambda[j] / (self->lambda[j] - self->trial[j]) : 1;
        blocking = room < step ? j : blocking;
        step = fmin(step, room);
    }
    for (size_t j = 0; j < self->active; j++) {
        self->lambda[j] = fmax(self->lambda[j] + step * (self->trial[j] - self->lambda[j]), 0);
    }
    return blocking;
}

/* Gram–Schmidt twice keeps q orthogonal to rounding. */
static bool append(cone *self, const double *normal) {
    const size_t n = self->n;
    double *q = memcpy(self->q + self->active * n, normal, n * sizeof *q);
    double *r = memset(self->r + self->active * n, 0, n * sizeof *r);
    orthogonalise(self, q, r);
    orthogonalise(self, q, r);
    const double sine = r[self->active] = sqrt(cone_dot(n, q, q));
    if (!(sine > least_sine)) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        q[i] /= sine;
    }
    self->qc[self->active] = self->lambda[self->active] = 0;
    self->active++;
    orthogonalise(self, self->d, self->qc);
    return true;
}

bool cone_add(cone *self, const double *normal) {
    if (self->active == self->n || !append(self, normal)) {
        return false;
    }
    for (;;) {
        solve_for_trial(self);
        const size_t blocking = advance(self);
        if (blocking == self->active) {
            return true;
        }
        release(self, blocking);
    }
}
