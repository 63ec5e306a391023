#include "measure.h"

#include "shifted.h"

#include <math.h>
#include <string.h>

static double typical_size(const prober *self) {
    const size_t n = self->context->n;
    double mean = 0;
    for (size_t i = 0; i < n; i++) {
        mean += fabs(self->call->x[i]) / (double)n;
    }
    return mean > 0 ? mean : 1;
}

/* Upwards, unless there is more room below. A variable with l = u stays. */
static double displaced(const prober *self, size_t i, double typical) {
    const double x = self->call->x[i], step = self->relative_step * fmax(fabs(x), typical);
    const double lower = self->context->lower ? self->context->lower[i] : -INFINITY;
    const double upper = self->context->upper ? self->context->upper[i] : INFINITY;
    return upper - x >= fmin(step, x - lower) ? fmin(x + step, upper) : fmax(x - step, lower);
}

static bool probe(const prober *self) {
    double f = NAN;
    if (!self->call->evaluate(self->call, self->x, &f, self->change)) {
        return false;
    }
    ++*self->count;
    bool is_finite = isfinite(f);
    for (size_t i = 0; is_finite && i < self->context->n; i++) {
        self->change[i] -= self->call->g[i];
        is_finite = isfinite(self->change[i]);
    }
    return is_finite;
}

bool measure_column(const prober *self, size_t index, column *out) {
    const size_t n = self->context->n;
    const double *x = self->call->x, typical = typical_size(self);
    while (index < n && displaced(self, index, typical) == x[index]) {
        index++;
    }
    if (index == n) {
        return false;
    }
    memcpy(self->x, x, n * sizeof *x);
    self->x[index] = displaced(self, index, typical);
    if (!probe(self)) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        self->change[i] /= self->x[index] - x[index];
    }
    return column_from_entries(out, n, index, self->change);
}

bool measure_diagonal(const prober *self, hessian *matrix) {
    const size_t n = matrix->n;
    const double *x = self->call->x, typical = typical_size(self);
    for (size_t i = 0; i < n; i++) {
        self->x[i] = displaced(self, i, typical);
    }
    if (!probe(self)) {
        return false;
    }
    for (size_t i = 0; i < n; i++) {
        self->x[i] -= x[i];
    }
    bool is_positive = true;
    for (size_t i = 0; i < n; i++) {
        if (self->x[i] != 0) {
            const double miss = self->change[i] - hessian_row_times(matrix, i, self->x);
            matrix->values[i] += miss / self->x[i];
            is_positive &= matrix->values[i] > 0;
        }
    }
    return is_positive;
}

/* The colours are measured in rising order, so the lower of an entry's two comes first. */
typedef struct {
    const prober *probes;
    hessian *matrix;
    double typical, mismatch, size; /* the last two are sums of squares */
} survey;

static void record(survey *self, double *entry, size_t row, size_t j) {
    const prober *probes = self->probes;
    const stencil *pattern = self->matrix->pattern;
    if (stencil_is_dense(pattern, row)) {
        return;
    }
    const double value = probes->change[row] / (probes->x[j] - probes->call->x[j]);
    const bool is_second = row % pattern->period < j % pattern->period &&
                           displaced(probes, row, self->typical) != probes->call->x[row];
    self->mismatch += is_second ? (value - *entry) * (value - *entry) : 0;
    self->size += value * value;
    *entry = is_second ? (value + *entry) / 2 : value;
}

static void record_column(survey *self, size_t j) {
    const size_t n = self->matrix->n;
    const stencil *pattern = self->matrix->pattern;
    for (size_t k = 0; k < pattern->count; k++) {
        const size_t offset = pattern->offsets[k];
        double *entries = self->matrix->values + k * n;
        if (j + offset < n) {
            record(self, &entries[j], j + offset, j);
        }
        if (k > 0 && j >= offset) {
            record(self, &entries[j - offset], j - offset, j);
        }
    }
}

/* No shift that M may take could make up for this entry of the diagonal. */
static bool is_concave(const survey *self, size_t j) {
    const bool *binding = self->probes->call->binding;
    const hessian *matrix = self->matrix;
    double sum = 0;
    for (size_t k = 0; k < matrix->pattern->count; k++) {
        const size_t offset = matrix->pattern->offsets[k];
        const double *entries = matrix->values + k * matrix->n;
        sum += fabs(entries[j]) + (j >= offset ? fabs(entries[j - offset]) : 0);
    }
    return matrix->values[j] < -LARGEST_SHIFT * sum && !(binding && binding[j]);
}

static bool measure_colour(survey *self, size_t colour) {
    const prober *probes = self->probes;
    const stencil *pattern = self->matrix->pattern;
    const size_t n = self->matrix->n;
    memcpy(probes->x, probes->call->x, n * sizeof(double));
    for (size_t j = colour; j < n; j += pattern->period) {
        if (!stencil_is_dense(pattern, j)) {
            probes->x[j] = displaced(probes, j, self->typical);
        }
    }
    if (!probe(probes)) {
        return false;
    }
    for (size_t j = colour; j < n; j += pattern->period) {
        if (probes->x[j] != probes->call->x[j]) {
            record_column(self, j);
            if (is_concave(self, j)) {
                return false;
            }
        }
    }
    return true;
}

/* An entry that two dense variables share is in the columns of both. */
static bool measure_dense(const survey *self, size_t k) {
    const prober *probes = self->probes;
    const stencil *pattern = self->matrix->pattern;
    const size_t n = self->matrix->n, j = pattern->dense[k];
    memcpy(probes->x, probes->call->x, n * sizeof(double));
    probes->x[j] = displaced(probes, j, self->typical);
    const double step = probes->x[j] - probes->call->x[j];
    if (step == 0) {
        return true;
    }
    if (!probe(probes)) {
        return false;
    }
    double *entries = self->matrix->values + (pattern->count + k) * n;
    for (size_t i = 0; i < n; i++) {
        entries[i] = probes->change[i] / (stencil_is_dense(pattern, i) ? 2 * step : step);
    }
    return true;
}

bool measure_hessian(const prober *self, hessian *out, double *asymmetry) {
    survey state = {.probes = self, .matrix = out, .typical = typical_size(self)};
    memset(out->values, 0, hessian_value_count(out) * sizeof(double));
    for (size_t colour = 0; colour < out->pattern->period; colour++) {
        if (!measure_colour(&state, colour)) {
            return false;
        }
    }
    for (size_t k = 0; k < out->pattern->dense_count; k++) {
        if (!measure_dense(&state, k)) {
            return false;
        }
    }
    *asymmetry = sqrt(2 * state.mismatch / state.size);
    return true;
}
