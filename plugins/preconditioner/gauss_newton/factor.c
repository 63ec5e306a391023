/* M = JᵀJ + λD²: its vectors, and its factor at a given λ. */
#include "marquardt.h"

#include "../cholesky/matrix.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { WORK = 4, VECTORS = 7 + WORK };

static const double LEAST_RIDGE = 4 * DBL_EPSILON, RIDGE_GROWTH = 8;

bool marquardt_make_room(marquardt *self, size_t n) {
    double *room = self->longest ? NULL : calloc(VECTORS * n + 1, sizeof *room);
    if (room) {
        *self = (marquardt){.n = n,
                            .now.ridge = LEAST_RIDGE,
                            .longest = room,
                            .diagonal = room + n,
                            .x = room + 2 * n,
                            .g = room + 3 * n,
                            .shift = room + 4 * n,
                            .proposal = room + 5 * n,
                            .work = room + 6 * n,
                            .fixed = (bool *)(room + (6 + WORK) * n)};
    }
    return self->longest != NULL;
}

void marquardt_free(marquardt *self) {
    free(self->longest);
    normal_free(&self->normal);
}

size_t marquardt_measure_columns(marquardt *self) {
    self->factored_damping = NAN;
    for (size_t i = 0; i < self->n; i++) {
        const double square = matrix_entry(&self->normal.matrix, i, i);
        if (!isfinite(square)) {
            return i;
        }
        self->diagonal[i] = square >= DBL_MIN / DBL_EPSILON ? square : 0;
        self->longest[i] = fmax(self->longest[i], self->diagonal[i]);
    }
    return self->n;
}

/* The model knows nothing of a column of zeros, which is therefore damped in full. */
static cholesky_status factor_with_ridge(marquardt *self, cholesky *factor, const bool *fixed) {
    for (size_t i = 0; i < self->n; i++) {
        self->shift[i] =
            (self->now.damping + (self->diagonal[i] == 0)) * marquardt_weight(self, i) +
            self->now.ridge * self->diagonal[i];
    }
    return cholesky_factor(factor, &self->normal.matrix, fixed, self->shift).status;
}

cholesky_status marquardt_update_factor(marquardt *self, cholesky *factor, const bool *fixed) {
    if (self->factored_damping == self->now.damping) {
        return CHOLESKY_DONE;
    }
    cholesky_status status = factor_with_ridge(self, factor, fixed);
    while ((status == CHOLESKY_SINGULAR || status == CHOLESKY_INDEFINITE) && self->now.ridge < 1) {
        self->now.ridge *= RIDGE_GROWTH;
        status = factor_with_ridge(self, factor, fixed);
    }
    self->factored_damping = status == CHOLESKY_DONE ? self->now.damping : NAN;
    return status;
}
