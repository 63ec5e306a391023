#include "graph.h"

#include "matrix.h"

#include <math.h>
#include <stdlib.h>

static bool is_edge(matrix_row row, size_t i, size_t k) {
    return matrix_column(row, k) != i && (row.indices || row.values[k] != 0);
}

static bool is_full(const secant_matrix *matrix) {
    if (matrix->starts) {
        return false;
    }
    size_t nonzeros = 0;
    for (size_t k = 0; k < matrix_stored(matrix); k++) {
        nonzeros += matrix->values[k] != 0;
    }
    return 2 * nonzeros > matrix_stored(matrix) + matrix->rows;
}

uint64_t graph_fingerprint(const secant_matrix *matrix) {
    const size_t rows = is_full(matrix) ? 0 : matrix->rows;
    uint64_t hash = rows; /* which tells a full matrix from a diagonal one */
    for (size_t i = 0; i < rows; i++) {
        const matrix_row row = matrix_row_at(matrix, i);
        for (size_t k = 0; k < row.count; k++) {
            if (is_edge(row, i, k)) {
                hash = (hash ^ (i << 32 | matrix_column(row, k))) * 0x9E3779B97F4A7C15U;
                hash ^= hash >> 29;
            }
        }
    }
    return hash;
}

/* Counts the edge, or once there is room, stores it at both its ends. */
static void join(graph *g, size_t i, size_t j) {
    if (g->neighbours) {
        g->neighbours[--g->starts[i]] = (vertex)j;
        g->neighbours[--g->starts[j]] = (vertex)i;
    } else {
        g->starts[i]++;
        g->starts[j]++;
    }
}

static void join_all(graph *g, const secant_matrix *matrix) {
    for (size_t i = g->n; i-- > 0;) {
        const matrix_row row = g->is_full ? (matrix_row){0} : matrix_row_at(matrix, i);
        for (size_t k = row.count; k-- > 0;) {
            if (is_edge(row, i, k)) {
                join(g, i, matrix_column(row, k));
            }
        }
        if (g->is_full && i > 0) {
            join(g, 0, i);
        }
    }
}

static bool drop_repeats(graph *g) {
    vertex *seen_by = calloc((size_t)g->n + 1, sizeof *seen_by);
    if (!seen_by) {
        return false;
    }
    size_t kept = 0;
    for (vertex v = 0; v < g->n; v++) {
        const size_t start = g->starts[v];
        g->starts[v] = kept;
        for (size_t k = start; k < g->starts[v + 1]; k++) {
            const vertex u = g->neighbours[k];
            if (seen_by[u] != v + 1) {
                seen_by[u] = v + 1;
                g->neighbours[kept++] = u;
            }
        }
    }
    g->starts[g->n] = kept;
    free(seen_by);
    return true;
}

bool graph_of_matrix(graph *g, const secant_matrix *matrix) {
    *g = (graph){.n = (vertex)matrix->rows, .is_full = is_full(matrix)};
    if (matrix->rows > INT32_MAX || !(g->starts = calloc(matrix->rows + 1, sizeof *g->starts))) {
        return false;
    }
    join_all(g, matrix);
    for (vertex v = 0; v < g->n; v++) {
        g->starts[v + 1] += g->starts[v];
    }
    if (!(g->neighbours = calloc(g->starts[g->n] + 1, sizeof *g->neighbours))) {
        return false;
    }
    join_all(g, matrix);
    return drop_repeats(g);
}

void graph_free(graph *g) {
    free(g->starts);
    free(g->neighbours);
    *g = (graph){0};
}

/* Such a row would put all vertices within two steps of each other, and leave nothing to cut. */
static bool is_dense(const graph *g, vertex v) {
    const double degree = (double)(g->starts[v + 1] - g->starts[v]);
    const double mean = (double)g->starts[g->n] / g->n;
    return !g->is_full && degree > fmin(10 * mean + 16, 0.5 * g->n + mean);
}

vertex graph_order_naturally(const graph *g, vertex *order) {
    vertex sparse = 0;
    for (vertex v = 0; v < g->n; v++) {
        if (!is_dense(g, v)) {
            order[sparse++] = v;
        }
    }
    for (vertex v = 0, placed = sparse; placed < g->n; v++) {
        if (is_dense(g, v)) {
            order[placed++] = v;
        }
    }
    return sparse;
}
