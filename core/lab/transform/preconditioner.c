#include "transform/preconditioner.h"

#include "support/error.h"

#include <glib.h>
#include <string.h>

void mapped_operand(const variable_change *change, size_t n, secant_operation operation,
                    const double *v, double *operand) {
    if (operation == SECANT_MULTIPLY || operation == SECANT_FACTOR_MULTIPLY) {
        variables_map_direction(change, v, operand);
    } else if (operation == SECANT_SOLVE || operation == SECANT_FACTOR_SOLVE_TRANSPOSED) {
        variables_unmap_gradient(change, v, operand);
    } else {
        memcpy(operand, v, n * sizeof *v);
    }
}

void mapped_result(const variable_change *change, size_t n, secant_operation operation,
                   const double *result, double *out) {
    if (operation == SECANT_MULTIPLY || operation == SECANT_FACTOR_MULTIPLY_TRANSPOSED) {
        variables_map_gradient(change, result, out);
    } else if (operation == SECANT_SOLVE || operation == SECANT_FACTOR_SOLVE) {
        variables_unmap_direction(change, result, out);
    } else {
        memcpy(out, result, n * sizeof *result);
    }
}

void mapped_matrix_free(mapped_matrix *mapped) {
    g_free(mapped->values);
    g_free(mapped->starts);
    g_free(mapped->indices);
    *mapped = (mapped_matrix){0};
}

static size_t row_start(const secant_matrix *matrix, size_t row) {
    return matrix->starts ? (size_t)matrix->starts[row] : row * matrix->columns;
}

static size_t column_at(const secant_matrix *matrix, size_t row, size_t k) {
    return matrix->starts ? (size_t)matrix->indices[k] : k - row_start(matrix, row);
}

static bool can_be_read(const secant_matrix *matrix, size_t n, bool is_square) {
    bool can = matrix->columns == n && (is_square ? matrix->rows == n : matrix->rows > 0) &&
               matrix->values && (!matrix->starts || (matrix->indices && matrix->starts[0] >= 0));
    for (size_t i = 0; can && matrix->starts && i < matrix->rows; i++) {
        can = matrix->starts[i] <= matrix->starts[i + 1];
        for (size_t k = row_start(matrix, i); can && k < row_start(matrix, i + 1); k++) {
            can = column_at(matrix, i, k) < n;
        }
    }
    return can;
}

/* For an A that only permutes and scales. `place` has room for n columns. */
static bool map_sparse(mapped_matrix *mapped, const variable_change *change,
                       const secant_matrix *original, bool is_square, size_t *place) {
    const size_t entries = row_start(original, original->rows) - row_start(original, 0);
    mapped->values = g_try_new(double, entries + 1);
    mapped->indices = g_try_new(int64_t, entries + 1);
    mapped->starts = g_try_new0(int64_t, original->rows + 1);
    if (!mapped->values || !mapped->indices || !mapped->starts) {
        return false;
    }
    double scale = 1;
    for (size_t j = 0; j < original->columns; j++) {
        place[variables_column(change, j, &scale)] = j;
    }
    for (size_t i = 0, count = 0; i < original->rows; i++) {
        double row_scale = 1;
        const size_t row = is_square ? variables_column(change, i, &row_scale) : i;
        for (size_t k = row_start(original, row); k < row_start(original, row + 1); k++) {
            const size_t j = place[column_at(original, row, k)];
            variables_column(change, j, &scale);
            mapped->indices[count] = (int64_t)j;
            mapped->values[count++] = row_scale * scale * original->values[k];
        }
        mapped->starts[i + 1] = (int64_t)count;
    }
    return true;
}

/* Each column v of the n × n matrix becomes Aᵀv. `work` has room for two. */
static void map_columns(const variable_change *change, size_t n, double *values, double *work) {
    for (size_t j = 0; j < n; j++) {
        for (size_t i = 0; i < n; i++) {
            work[i] = values[i * n + j];
        }
        variables_map_gradient(change, work, work + n);
        for (size_t i = 0; i < n; i++) {
            values[i * n + j] = work[n + i];
        }
    }
}

static bool map_dense(mapped_matrix *mapped, const variable_change *change,
                      const secant_matrix *original, bool is_square, double *work) {
    const size_t n = original->columns;
    if (!(mapped->values = g_try_malloc_n(original->rows, n * sizeof(double)))) {
        return false;
    }
    for (size_t i = 0; i < original->rows; i++) {
        memset(work, 0, n * sizeof *work);
        for (size_t k = row_start(original, i); k < row_start(original, i + 1); k++) {
            work[column_at(original, i, k)] += original->values[k];
        }
        variables_map_gradient(change, work, mapped->values + i * n);
    }
    if (is_square) {
        map_columns(change, n, mapped->values, work);
    }
    return true;
}

secant_code mapped_matrix_make(mapped_matrix *mapped, const variable_change *change, size_t n,
                               const secant_matrix *original, bool is_square, secant_error *error) {
    mapped_matrix_free(mapped);
    if (!can_be_read(original, n, is_square)) {
        return error_set(error, SECANT_BAD_INPUT,
                         "the problem's %s is %zu by %zu, for %zu variables, or has entries "
                         "outside that; `secant check` says more",
                         is_square ? "matrix M" : "Jacobian", original->rows, original->columns, n);
    }
    const bool is_dense = !original->starts || variables_are_rotated(change);
    void *work = g_try_new(double, 2 * n);
    const bool is_made = work && (is_dense ? map_dense(mapped, change, original, is_square, work)
                                           : map_sparse(mapped, change, original, is_square, work));
    g_free(work);
    mapped->view =
        (secant_matrix){original->rows, n, mapped->values, mapped->starts, mapped->indices};
    return is_made ? SECANT_OK : error_no_memory(error);
}
