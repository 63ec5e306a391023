#include "normal.h"

#include "../../rows.h"
#include "../cholesky/matrix.h"

#include <stdlib.h>

enum { BLOCK_ROWS = 64 }; /* of a dense J, which stay in the cache together */

static normal_status form_dense(normal_matrix *self, const secant_matrix *jacobian,
                                double most_bytes) {
    const size_t m = jacobian->rows, n = jacobian->columns;
    if (sizeof(double) * (double)n * (double)n > most_bytes) {
        return NORMAL_TOO_LARGE;
    }
    double *a = self->values = calloc(n * n + n, sizeof *a);
    if (!a) {
        return NORMAL_NO_MEMORY;
    }
    double *sums = a + n * n;
    for (size_t first = 0; first < m; first += BLOCK_ROWS) {
        const size_t count = m - first < BLOCK_ROWS ? m - first : BLOCK_ROWS;
        for (size_t i = 0; i < n; i++) {
            const double *corner = jacobian->values + first * n + i;
            sum_rows((row_sum){count, n - i, corner, n, corner, n}, sums);
            for (size_t j = i; j < n; j++) {
                a[i * n + j] += sums[j - i];
            }
        }
    }
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < i; j++) {
            a[i * n + j] = a[j * n + i];
        }
    }
    return NORMAL_DONE;
}

/* A sparse J by columns: column j has the entries [starts[j], starts[j + 1]). */
typedef struct {
    size_t row;
    double value;
} column_entry;

typedef struct {
    const secant_matrix *jacobian;
    size_t *starts;
    column_entry *entries;
    int64_t *place; /* of each column's latest entry in JᵀJ, plus 1 */
} by_columns;

static void sort_by_columns(const by_columns *j) {
    size_t *next = j->starts + 1; /* each moves from its column's start to its end */
    for (size_t i = 0; i < j->jacobian->rows; i++) {
        const matrix_row row = matrix_row_at(j->jacobian, i);
        for (size_t k = 0; k < row.count; k++) {
            next[matrix_column(row, k) + 1]++;
        }
    }
    for (size_t column = 1; column < j->jacobian->columns; column++) {
        next[column] += next[column - 1];
    }
    for (size_t i = 0; i < j->jacobian->rows; i++) {
        const matrix_row row = matrix_row_at(j->jacobian, i);
        for (size_t k = 0; k < row.count; k++) {
            j->entries[next[matrix_column(row, k)]++] = (column_entry){i, row.values[k]};
        }
    }
}

/* Row i of JᵀJ combines the rows of J that have an entry in column i.
 * Until there is room for the values, this only counts them. */
static void form_row(normal_matrix *self, const by_columns *j, size_t i, bool has_room) {
    int64_t end = self->starts[i];
    for (size_t at = j->starts[i]; at < j->starts[i + 1]; at++) {
        const matrix_row row = matrix_row_at(j->jacobian, j->entries[at].row);
        for (size_t k = 0; k < row.count; k++) {
            const size_t column = matrix_column(row, k);
            if (j->place[column] <= self->starts[i]) {
                j->place[column] = ++end;
            }
            if (has_room) {
                self->indices[j->place[column] - 1] = (int64_t)column;
                self->values[j->place[column] - 1] += j->entries[at].value * row.values[k];
            }
        }
    }
    self->starts[i + 1] = end;
}

static normal_status form_rows(normal_matrix *self, const by_columns *j, double most_bytes) {
    const size_t n = j->jacobian->columns;
    for (size_t i = 0; i < n; i++) {
        form_row(self, j, i, false);
        if ((sizeof(double) + sizeof(int64_t)) * (double)self->starts[i + 1] > most_bytes) {
            return NORMAL_TOO_LARGE;
        }
    }
    self->values = calloc((size_t)self->starts[n] + 1, sizeof *self->values);
    self->indices = calloc((size_t)self->starts[n] + 1, sizeof *self->indices);
    if (!self->values || !self->indices) {
        return NORMAL_NO_MEMORY;
    }
    for (size_t i = 0; i < n; i++) {
        j->place[i] = 0;
    }
    for (size_t i = 0; i < n; i++) {
        form_row(self, j, i, true);
    }
    return NORMAL_DONE;
}

static normal_status form_sparse(normal_matrix *self, const secant_matrix *jacobian,
                                 double most_bytes) {
    const size_t n = jacobian->columns;
    const by_columns j = {jacobian, calloc(n + 2, sizeof *j.starts),
                          calloc(matrix_stored(jacobian) + 1, sizeof *j.entries),
                          calloc(n + 1, sizeof *j.place)};
    self->starts = calloc(n + 1, sizeof *self->starts);
    normal_status status = NORMAL_NO_MEMORY;
    if (j.starts && j.entries && j.place && self->starts) {
        sort_by_columns(&j);
        status = form_rows(self, &j, most_bytes);
    }
    free(j.starts);
    free(j.entries);
    free(j.place);
    return status;
}

normal_status normal_form(normal_matrix *self, const secant_matrix *jacobian, double most_bytes) {
    normal_free(self);
    const normal_status status =
        (jacobian->starts ? form_sparse : form_dense)(self, jacobian, most_bytes);
    if (status == NORMAL_DONE) {
        self->matrix = (secant_matrix){jacobian->columns, jacobian->columns, self->values,
                                       self->starts, self->indices};
    }
    return status;
}

void normal_free(normal_matrix *self) {
    free(self->values);
    free(self->starts);
    free(self->indices);
    *self = (normal_matrix){0};
}

void normal_multiply(const normal_matrix *self, const double *v, double *out) {
    for (size_t i = 0; i < self->matrix.rows; i++) {
        const matrix_row row = matrix_row_at(&self->matrix, i);
        out[i] = 0;
        for (size_t k = 0; k < row.count; k++) {
            out[i] += row.values[k] * v[matrix_column(row, k)];
        }
    }
}
