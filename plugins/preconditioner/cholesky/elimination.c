/* The elimination tree, by Liu's method, and the entries in each column of L, by that of Gilbert,
 * Ng and Peyton. Both take a time near that of reading the graph, however large L is. */
#include "graph.h"

#include <stdlib.h>
#include <string.h>

static void invert(vertex n, const vertex *order, vertex *position) {
    for (vertex j = 0; j < n; j++) {
        position[order[j]] = j;
    }
}

static void find_parents(elimination *tree, const graph *g, vertex *ancestor) {
    invert(g->n, tree->order, tree->position);
    for (vertex j = 0; j < g->n; j++) {
        tree->parent[j] = ancestor[j] = NO_VERTEX;
        const vertex v = tree->order[j];
        for (size_t k = g->starts[v]; k < g->starts[v + 1]; k++) {
            for (vertex i = tree->position[g->neighbours[k]], next; i < j; i = next) {
                next = ancestor[i];
                ancestor[i] = j;
                if (next == NO_VERTEX) {
                    tree->parent[i] = j;
                }
            }
        }
    }
}

/* Renumbers the tree. Each subtree takes the last places that its parent's range still has. */
static void postorder(elimination *tree, vertex n, const vertex *order, vertex *work) {
    vertex *size = tree->count, *place = work, *end = work + n, *parent = work + 2 * (size_t)n;
    memcpy(parent, tree->parent, n * sizeof *parent);
    for (vertex j = 0; j < n; j++) {
        size[j]++;
        if (parent[j] != NO_VERTEX) {
            size[parent[j]] += size[j];
        }
    }
    vertex end_of_roots = n;
    for (vertex j = n; j-- > 0;) {
        vertex *room = parent[j] == NO_VERTEX ? &end_of_roots : &end[parent[j]];
        place[j] = end[j] = *room - 1;
        *room -= size[j];
        tree->order[place[j]] = order[j];
        tree->first[place[j]] = *room;
        tree->parent[place[j]] = parent[j] == NO_VERTEX ? NO_VERTEX : place[parent[j]];
    }
    invert(n, tree->order, tree->position);
}

static vertex find_root(vertex *ancestor, vertex j) {
    while (ancestor[j] != j) {
        j = ancestor[j] = ancestor[ancestor[j]];
    }
    return j;
}

/* Row i of L is the union of the paths to i from the entries in row i of M. Put +1 on each of
 * those, −1 where it meets the one before, and −1 above i: the sum over the subtree of j is then 1
 * if the row has column j, and else 0. The sums may wrap below 0 on their way. */
static void count_columns(elimination *tree, const graph *g, vertex *work) {
    vertex *count = tree->count, *ancestor = work, *previous = work + g->n;
    for (vertex j = 0; j < g->n; j++) {
        count[j] = 0;
        ancestor[j] = j;
        previous[j] = NO_VERTEX;
    }
    for (vertex j = 0; j < g->n; j++) {
        const vertex v = tree->order[j];
        count[j] += previous[j] == NO_VERTEX;
        for (size_t k = g->starts[v]; k < g->starts[v + 1]; k++) {
            const vertex i = tree->position[g->neighbours[k]];
            if (i > j) {
                count[j]++;
                if (previous[i] != NO_VERTEX) {
                    count[find_root(ancestor, previous[i])]--;
                }
                previous[i] = j;
            }
        }
        if (tree->parent[j] != NO_VERTEX) {
            ancestor[j] = tree->parent[j];
            count[tree->parent[j]] += count[j] - 1;
        }
        tree->entries += count[j];
        tree->flops += (double)count[j] * count[j];
    }
}

bool elimination_of_graph(elimination *tree, const graph *g, const vertex *order) {
    const size_t n = g->n;
    vertex *arrays = calloc(5 * n + 1, sizeof *arrays);
    vertex *work = calloc(3 * n + 1, sizeof *work);
    *tree = (elimination){.order = arrays};
    if (arrays && work) {
        tree->position = arrays + n;
        tree->parent = arrays + 2 * n;
        tree->first = arrays + 3 * n;
        tree->count = arrays + 4 * n;
        memcpy(tree->order, order, n * sizeof *order);
        find_parents(tree, g, work);
        postorder(tree, g->n, order, work);
        count_columns(tree, g, work);
    }
    free(work);
    return tree->count != NULL;
}

void elimination_free(elimination *tree) {
    free(tree->order);
    *tree = (elimination){0};
}
