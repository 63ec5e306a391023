#include "hessian.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double *diagonal(const hessian *self, size_t k) { return self->values + k * self->n; }

static double *dense_column(const hessian *self, size_t k) {
    return diagonal(self, self->pattern->count + k);
}

size_t hessian_value_count(const hessian *self) {
    return (self->pattern->count + self->pattern->dense_count) * self->n;
}

bool hessian_allocate(hessian *self) {
    if (!self->values) {
        self->values = calloc(hessian_value_count(self), sizeof(double));
    }
    return self->values != NULL;
}

void hessian_multiply(const hessian *self, const double *restrict v, double *restrict out) {
    const size_t n = self->n;
    for (size_t i = 0; i < n; i++) {
        out[i] = self->values[i] * v[i];
    }
    for (size_t k = 1; k < self->pattern->count; k++) {
        const size_t offset = self->pattern->offsets[k];
        const double *entries = diagonal(self, k);
        for (size_t i = 0; i < n - offset; i++) {
            out[i] += entries[i] * v[i + offset];
        }
        for (size_t i = 0; i < n - offset; i++) {
            out[i + offset] += entries[i] * v[i];
        }
    }
    for (size_t k = 0; k < self->pattern->dense_count; k++) {
        const size_t j = self->pattern->dense[k];
        const double *entries = dense_column(self, k);
        double sum = 0;
        for (size_t i = 0; i < n; i++) {
            out[i] += entries[i] * v[j];
            sum += entries[i] * v[i];
        }
        out[j] += sum;
    }
}

double hessian_row_times(const hessian *self, size_t i, const double *v) {
    double sum = self->values[i] * v[i];
    for (size_t k = 1; k < self->pattern->count; k++) {
        const size_t offset = self->pattern->offsets[k];
        sum += i + offset < self->n ? diagonal(self, k)[i] * v[i + offset] : 0;
        sum += i >= offset ? diagonal(self, k)[i - offset] * v[i - offset] : 0;
    }
    return sum;
}

double hessian_largest_diagonal(const hessian *self) {
    double largest = 0;
    for (size_t i = 0; i < self->n; i++) {
        largest = fmax(largest, self->values[i]);
    }
    return largest;
}

void hessian_row_sums(const hessian *self, double *sums) {
    const size_t n = self->n;
    for (size_t i = 0; i < n; i++) {
        sums[i] = fabs(self->values[i]);
    }
    for (size_t k = 1; k < self->pattern->count; k++) {
        const size_t offset = self->pattern->offsets[k];
        for (size_t i = 0; i < n - offset; i++) {
            sums[i] += fabs(diagonal(self, k)[i]);
            sums[i + offset] += fabs(diagonal(self, k)[i]);
        }
    }
    for (size_t k = 0; k < self->pattern->dense_count; k++) {
        for (size_t i = 0; i < n; i++) {
            sums[i] += fabs(dense_column(self, k)[i]);
            sums[self->pattern->dense[k]] += fabs(dense_column(self, k)[i]);
        }
    }
    double mean = 0;
    for (size_t i = 0; i < n; i++) {
        mean += sums[i] / (double)n;
    }
    for (size_t i = 0; i < n; i++) {
        sums[i] = sums[i] > 0 ? sums[i] : mean;
    }
}

/* The distance in x between neighbours along an axis divides n, and is far beyond the offsets along
 * the axes before it. */
static bool is_stride(const hessian *self, size_t k) {
    const size_t *offsets = self->pattern->offsets;
    size_t before = k;
    while (before > 0 && 2 * offsets[before] > offsets[k]) {
        before--;
    }
    return before > 0 && 4 * offsets[before] < offsets[k] && self->n % offsets[k] == 0;
}

/* Clears the entries that would join the end of a line or plane to the start of the next. */
static void cut_at_edges(const hessian *self, size_t stride) {
    for (size_t k = 1; k < self->pattern->count; k++) {
        const size_t along = self->pattern->offsets[k] % stride;
        const bool is_forward = 2 * along < stride;
        for (size_t i = 0; i < self->n; i++) {
            if ((i % stride + along < stride) != is_forward) {
                diagonal(self, k)[i] = 0;
            }
        }
    }
}

void hessian_repeat(hessian *self, const column *model) {
    const stencil *pattern = self->pattern;
    memset(self->values, 0, hessian_value_count(self) * sizeof(double));
    for (size_t k = 0; k < pattern->count; k++) {
        const size_t offset = pattern->offsets[k];
        double value = 0;
        for (size_t e = 0; e < model->count; e++) {
            if (model->rows[e] == model->index + offset ||
                model->rows[e] + offset == model->index) {
                value = model->values[e];
            }
        }
        for (size_t i = 0; i < self->n - offset; i++) {
            diagonal(self, k)[i] = value;
        }
    }
    for (size_t k = 1; k < pattern->count; k++) {
        if (is_stride(self, k)) {
            cut_at_edges(self, pattern->offsets[k]);
        }
    }
}

size_t hessian_most_entries(const hessian *self) { return 2 * hessian_value_count(self) - self->n; }

static void append(const hessian_rows *rows, size_t row, size_t index, double value) {
    const int64_t place = rows->starts[row + 1]++;
    rows->indices[place] = (int64_t)index;
    rows->values[place] = value;
}

static void list_row(const hessian *self, const hessian_rows *rows, size_t i) {
    const stencil *pattern = self->pattern;
    for (size_t k = 0; k < pattern->count; k++) {
        const size_t offset = pattern->offsets[k];
        if (i + offset < self->n) {
            append(rows, i, i + offset, diagonal(self, k)[i]);
        }
        if (k > 0 && i >= offset) {
            append(rows, i, i - offset, diagonal(self, k)[i - offset]);
        }
    }
    for (size_t k = 0; k < pattern->dense_count; k++) {
        append(rows, i, pattern->dense[k], dense_column(self, k)[i]);
        for (size_t j = 0; i == pattern->dense[k] && j < self->n; j++) {
            append(rows, i, j, dense_column(self, k)[j]);
        }
    }
}

secant_matrix hessian_list_rows(const hessian *self, const hessian_rows *rows) {
    rows->starts[0] = 0;
    for (size_t i = 0; i < self->n; i++) {
        rows->starts[i + 1] = rows->starts[i];
        list_row(self, rows, i);
    }
    return (secant_matrix){self->n, self->n, rows->values, rows->starts, rows->indices};
}
