#include "shifted.h"

#include <stdlib.h>

static const double LADDER[] = {1e-10, 1e-7, 1e-5, LARGEST_SHIFT};

static double own_bytes(const hessian *matrix) {
    return (double)(sizeof(int64_t) + sizeof(double)) *
           (double)(hessian_most_entries(matrix) + matrix->n + 1);
}

/* The plan holds the graph, two elimination trees, and the work of the dissection. */
double shifted_bytes_to_plan(const hessian *matrix) {
    return own_bytes(matrix) + 8 * (double)hessian_most_entries(matrix) + 120 * (double)matrix->n;
}

bool shifted_plan(shifted *self, const hessian *matrix) {
    const size_t entries = hessian_most_entries(matrix);
    self->rows = (hessian_rows){calloc(matrix->n + 1, sizeof(int64_t)),
                                calloc(entries, sizeof(int64_t)), calloc(entries, sizeof(double))};
    self->shift = calloc(matrix->n, sizeof(double));
    if (!self->rows.starts || !self->rows.indices || !self->rows.values || !self->shift) {
        return false;
    }
    const secant_matrix listed = hessian_list_rows(matrix, &self->rows);
    self->factor = cholesky_plan(&listed, CHOLESKY_FEWEST_FLOPS);
    return self->factor != NULL;
}

/* The graph lasts until the factor has been allocated. */
double shifted_bytes(const shifted *self, const hessian *matrix) {
    const double of_graph = 4 * (double)hessian_most_entries(matrix) + 8 * (double)matrix->n;
    return cholesky_cost_of(self->factor).bytes + own_bytes(matrix) + of_graph;
}

double shifted_flops(const shifted *self) { return cholesky_cost_of(self->factor).flops; }

bool shifted_factor(shifted *self, const hessian *matrix, const bool *fixed) {
    const secant_matrix listed = hessian_list_rows(matrix, &self->rows);
    hessian_row_sums(matrix, self->shift);
    for (size_t k = 0; k < sizeof LADDER / sizeof *LADDER; k++) {
        const double growth = k == 0 ? LADDER[0] : LADDER[k] / LADDER[k - 1];
        for (size_t i = 0; i < matrix->n; i++) {
            self->shift[i] *= growth;
        }
        if (cholesky_factor(self->factor, &listed, fixed, self->shift).status == CHOLESKY_DONE) {
            return true;
        }
    }
    return false;
}

void shifted_free(shifted *self) {
    free(self->rows.starts);
    free(self->rows.indices);
    free(self->rows.values);
    free(self->shift);
    cholesky_free(self->factor);
    *self = (shifted){0};
}
