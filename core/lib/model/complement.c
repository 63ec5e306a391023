#include "model/complement.h"

#include "linalg/rounding.h"
#include "linalg/small.h"

#include <math.h>

complement complement_create(arena *memory, size_t pairs) {
    const size_t k = 2 * pairs;
    return (complement){arena_doubles(memory, k * k), arena_doubles(memory, k),
                        arena_doubles(memory, k), arena_take(memory, k, sizeof(size_t))};
}

static void scale_row(size_t k, double *restrict to, const double *from, size_t stride, double own,
                      const double *inverse_lengths) {
    for (size_t j = 0; j < k; j++) {
        to[j] = from[j * stride] * own * inverse_lengths[j];
    }
}

/* The Gram matrix of the columns scaled to unit length. */
static void form_cosines(const complement *self, const secant_pairs *pairs) {
    const size_t k = pairs->count;
    double *of_s = self->inverse_lengths;
    double *of_y = of_s + k;
    for (size_t i = 0; i < k; i++) {
        of_s[i] = 1 / sqrt(larger_of(DBL_MIN, pairs->ss[i * k + i]));
        of_y[i] = 1 / sqrt(larger_of(DBL_MIN, pairs->yy[i * k + i]));
    }
    for (size_t i = 0; i < k; i++) {
        double *s_row = self->factor + 2 * k * i;
        double *y_row = self->factor + 2 * k * (k + i);
        scale_row(k, s_row, pairs->ss + i * k, 1, of_s[i], of_s);
        scale_row(k, s_row + k, pairs->sy + i * k, 1, of_s[i], of_y);
        scale_row(k, y_row, pairs->sy + i, k, of_y[i], of_s);
        scale_row(k, y_row + k, pairs->yy + i * k, 1, of_y[i], of_y);
    }
}

/* Leaves g's coordinates in an orthonormal basis of the range in z. */
static void project_gradient(const complement *self, const secant_pairs *pairs, size_t rank) {
    const size_t k = pairs->count;
    for (size_t i = 0; i < rank; i++) {
        const size_t c = self->order[i];
        self->z[i] = (c < k ? pairs->sg[c] : pairs->yg[c - k]) * self->inverse_lengths[c];
    }
    for (size_t i = 0; i < rank; i++) {
        const double *row = self->factor + 2 * k * i;
        self->z[i] /= row[i];
        small_add(rank - i - 1, self->z + i + 1, -self->z[i], row + i + 1);
    }
}

double complement_add(const complement *self, const secant_pairs *pairs, complement_limits limits,
                      double weight, double *coefficients) {
    const size_t span = 2 * pairs->count;
    double *z = self->z;
    form_cosines(self, pairs);
    const size_t rank =
        small_cholesky(span, self->factor, larger_of(PIVOT_ROUNDING, limits.error), self->order);
    if (rank >= limits.n) {
        return 0;
    }
    project_gradient(self, pairs, rank);
    const double square = pairs->gg - small_dot(rank, z, z);
    if (!(square > larger_of(GRADIENT_ROUNDING, limits.error) * pairs->gg)) {
        return 0;
    }
    for (size_t i = rank; i-- > 0;) {
        const double *row = self->factor + span * i;
        z[i] = (z[i] - small_dot(rank - i - 1, row + i + 1, z + i + 1)) / row[i];
        coefficients[self->order[i]] -= weight * z[i] * self->inverse_lengths[self->order[i]];
    }
    coefficients[span] += weight;
    return square;
}
