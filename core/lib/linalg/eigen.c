#include "linalg/eigen.h"

#include "linalg/small.h"

#include <math.h>
#include <string.h>

void eigen_create(eigensystem *self, arena *memory, size_t largest_order) {
    const size_t k = round_up(largest_order, PANEL);
    *self = (eigensystem){.loops = small_loops_available(0)};
    double *room = arena_doubles(memory, k * (k + 6));
    if (room) {
        self->reduced = (reduction){.tau = room,
                                    .diagonal = room + k,
                                    .beside = room + 2 * k,
                                    .work = room + 3 * k,
                                    .matrix = room + 6 * k};
    }
    rotations_create(&self->turned, memory, largest_order);
}

/* The largest magnitude in the upper triangle, or NaN if any is not finite. */
static double find_scale(const reduction *a) {
    double *restrict largest = memset(a->work, 0, 2 * a->k * sizeof *largest);
    double *restrict flaws = largest + a->k;
    for (size_t i = 0; i < a->k; i++) {
        const double *row = a->matrix + i * a->stride;
        for (size_t j = i; j < a->k; j++) {
            largest[j] = larger_of(largest[j], fabs(row[j]));
            flaws[j] += 0 * row[j];
        }
    }
    double scale = DBL_MIN;
    for (size_t j = 0; j < a->k; j++) {
        scale = larger_of(scale, largest[j]) + flaws[j];
    }
    return scale;
}

/* Scales the upper triangle, and gives it the blocks and the padding that the reduction reads. */
static void prepare(const reduction *a, double factor) {
    const size_t end = round_up(a->k, QUAD);
    for (size_t i = 0; i < a->k; i++) {
        double *row = a->matrix + i * a->stride;
        for (size_t j = i / QUAD * QUAD; j < i; j++) {
            row[j] = a->matrix[j * a->stride + i];
        }
        for (size_t j = i; j < a->k; j++) {
            row[j] *= factor;
        }
        for (size_t j = a->k; j < end; j++) {
            row[j] = 0;
        }
    }
    for (size_t i = a->k; i < end; i++) {
        memset(a->matrix + i * a->stride + end - QUAD, 0, QUAD * sizeof *a->matrix);
    }
}

static bool decompose(eigensystem *self, double *values) {
    const reduction *a = &self->reduced;
    const double scale = find_scale(a);
    if (isnan(scale)) {
        return false;
    }
    prepare(a, 1 / scale);
    self->loops->reduce(a);
    const bool converged = tridiagonal_solve(&self->turned, a->k, a->diagonal, a->beside, values);
    for (size_t i = 0; i < a->k; i++) {
        values[i] *= scale;
    }
    return converged;
}

bool eigen_solve(eigensystem *self, size_t k, size_t stride, double *values) {
    self->reduced.k = k;
    self->reduced.stride = stride;
    if (decompose(self, values)) {
        return true;
    }
    self->reduced.k = 0;
    tridiagonal_solve(&self->turned, 0, NULL, NULL, values);
    return false;
}

static double *padded_copy(const reduction *a, const double *x) {
    for (size_t j = 0; j < round_up(a->k, QUAD); j++) {
        a->work[j] = j < a->k ? x[j] : 0;
    }
    return a->work;
}

void eigen_locate(const eigensystem *self, const double *x, double *z) {
    double *v = padded_copy(&self->reduced, x);
    self->loops->reflect(&self->reduced, true, v);
    rotations_apply(&self->turned, true, v);
    memcpy(z, v, self->reduced.k * sizeof *z);
}

void eigen_expand(const eigensystem *self, const double *z, double *x) {
    double *v = padded_copy(&self->reduced, z);
    rotations_apply(&self->turned, false, v);
    self->loops->reflect(&self->reduced, false, v);
    memcpy(x, v, self->reduced.k * sizeof *x);
}
