/* Whole vectors, for tests that use dense algebra on a few variables. */
#include "space/private.h"

#include <string.h>

static double entry_of(const space *self, whole_vector which, size_t i) {
    switch (which) {
    case WHOLE_X:
        return self->iterate.x[i];
    case WHOLE_G:
        return self->iterate.g[i];
    case WHOLE_START:
        return self->start[i];
    case WHOLE_LOWER:
        return box_lower(&self->bounds, i);
    case WHOLE_UPPER:
        return box_upper(&self->bounds, i);
    default:
        return self->g_trial[i];
    }
}

void space_gather(space *self, whole_vector which, double *whole) {
    memset(whole, 0, self->slice.whole_n * sizeof *whole);
    for (size_t i = 0; i < self->n; i++) {
        whole[self->slice.first + i] = entry_of(self, which, i);
    }
    comm_sum(self->comm, whole, self->slice.whole_n);
}

void whole_propose_own(space *self, const double *x) {
    memcpy(self->x_trial, x, self->n * sizeof *x);
    self->candidate = (space_candidate){self->x_trial, self->g_trial};
    self->measure = space_synchronize;
    space_synchronize(self);
}

void space_propose_whole(space *self, const double *whole) {
    whole_propose_own(self, whole + self->slice.first);
}

void space_propose_iterate(space *self) { whole_propose_own(self, self->iterate.x); }
