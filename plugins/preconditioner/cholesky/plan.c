#include "panels.h"

#include <stdlib.h>

/* A panel may store this share of zeros, and a few more, since wide ones are faster. */
static const double ZERO_SHARE = 0.125, FEW_ZEROS = 6;

/* No order could save much, as in a band. */
static bool has_little_fill(const cholesky *factor) {
    return factor->tree.entries <= (double)(factor->graph.starts[factor->n] + factor->n);
}

static bool try_dissection(cholesky *factor, vertex *order, vertex count, bool is_forced) {
    elimination other = {0};
    const bool done = graph_dissect(&factor->graph, order, count) &&
                      elimination_of_graph(&other, &factor->graph, order);
    if (done && (is_forced || other.flops < factor->tree.flops)) {
        elimination_free(&factor->tree);
        factor->tree = other;
    } else {
        elimination_free(&other);
    }
    return done;
}

static bool choose_order(cholesky *factor, cholesky_ordering ordering) {
    vertex *order = calloc((size_t)factor->n + 1, sizeof *order);
    if (!order) {
        return false;
    }
    const vertex sparse = graph_order_naturally(&factor->graph, order);
    bool done = elimination_of_graph(&factor->tree, &factor->graph, order);
    const bool is_forced = ordering == CHOLESKY_DISSECTED;
    if (done && ordering != CHOLESKY_NATURAL && !factor->graph.is_full &&
        (is_forced || !has_little_fill(factor))) {
        done = try_dissection(factor, order, sparse, is_forced);
    }
    free(order);
    return done;
}

/* Along a path of the tree, each column's rows are among its parent's. */
static vertex panel_width(const elimination *tree, vertex first) {
    double entries = tree->count[first];
    vertex width = 1;
    for (; width < WIDEST_PANEL && tree->parent[first + width - 1] == first + width; width++) {
        const double count = tree->count[first + width];
        entries += count;
        if ((width + 1) * (count + 0.5 * width) > (1 + ZERO_SHARE) * entries + FEW_ZEROS) {
            break;
        }
    }
    return width;
}

static bool form_panels(cholesky *factor) {
    for (vertex j = 0; j < factor->n; j += panel_width(&factor->tree, j)) {
        factor->panel_count++;
    }
    if (!(factor->panels = calloc((size_t)factor->panel_count + 1, sizeof(panel)))) {
        return false;
    }
    for (vertex p = 0, first = 0; p < factor->panel_count; p++) {
        const vertex width = panel_width(&factor->tree, first);
        const vertex height = width - 1 + factor->tree.count[first + width - 1];
        factor->panels[p] = (panel){.first = first,
                                    .width = width,
                                    .height = height,
                                    .rows = factor->row_count,
                                    .values = factor->value_count};
        factor->row_count += height;
        factor->value_count += (size_t)width * height;
        first += width;
    }
    return true;
}

cholesky *cholesky_plan(const secant_matrix *matrix, cholesky_ordering ordering) {
    cholesky *factor = calloc(1, sizeof *factor);
    if (!factor) {
        return NULL;
    }
    factor->n = (vertex)matrix->rows;
    factor->fingerprint = graph_fingerprint(matrix);
    if (graph_of_matrix(&factor->graph, matrix) && choose_order(factor, ordering) &&
        form_panels(factor)) {
        return factor;
    }
    cholesky_free(factor);
    return NULL;
}

bool cholesky_suits(const cholesky *factor, const secant_matrix *matrix) {
    return matrix->rows == factor->n && graph_fingerprint(matrix) == factor->fingerprint;
}

cholesky_cost cholesky_cost_of(const cholesky *factor) {
    const double n = factor->n;
    const double bytes = sizeof(double) * ((double)factor->value_count + 2 * n) +
                         sizeof(vertex) * ((double)factor->row_count + 7 * n) +
                         sizeof(panel) * (double)factor->panel_count;
    return (cholesky_cost){bytes, factor->tree.flops, factor->tree.entries};
}

/* Row i is in the panels on the paths from its entries in M up to column i. */
static void list_row(cholesky *factor, vertex i) {
    const graph *g = &factor->graph;
    const vertex v = factor->tree.order[i];
    for (size_t k = g->starts[v]; k < g->starts[v + 1]; k++) {
        for (vertex j = factor->tree.position[g->neighbours[k]]; j < i;) {
            panel *p = &factor->panels[factor->panel_of[j]];
            vertex *rows = factor->rows + p->rows;
            if (rows[p->used - 1] >= i) {
                break;
            }
            rows[p->used++] = i;
            j = factor->tree.parent[p->first + p->width - 1];
        }
    }
}

static void list_rows(cholesky *factor) {
    for (vertex k = 0; k < factor->panel_count; k++) {
        panel *p = &factor->panels[k];
        for (p->used = 0; p->used < p->width; p->used++) {
            factor->rows[p->rows + p->used] = p->first + p->used;
            factor->panel_of[p->first + p->used] = k;
        }
    }
    for (vertex i = 0; i < factor->n; i++) {
        list_row(factor, i);
    }
}

bool cholesky_allocate(cholesky *factor) {
    if (factor->values) {
        return true;
    }
    const size_t n = factor->n;
    double *values = calloc(factor->value_count + TILE_ROWS + 2 * n, sizeof *values);
    vertex *rows = calloc(factor->row_count + 2 * n + 1, sizeof *rows);
    if (!values || !rows) {
        free(values);
        free(rows);
        return false;
    }
    factor->values = values;
    factor->work = values + factor->value_count + TILE_ROWS;
    factor->rows = rows;
    factor->panel_of = rows + factor->row_count;
    factor->slot = factor->panel_of + n;
    list_rows(factor);
    graph_free(&factor->graph);
    return true;
}

void cholesky_free(cholesky *factor) {
    if (factor) {
        graph_free(&factor->graph);
        elimination_free(&factor->tree);
        free(factor->panels);
        free(factor->rows);
        free(factor->values);
        free(factor);
    }
}
