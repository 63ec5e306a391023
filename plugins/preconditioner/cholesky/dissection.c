/* Nested dissection by level sets, after George and Liu: a level of a breadth-first search from a
 * far vertex cuts the graph in two. It is numbered last, and the parts are cut in the same way. */
#include "graph.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SMALLEST_CUT = 4 };
static const vertex UNSEEN = NO_VERTEX, NUMBERED = NO_VERTEX - 1;
static const double LEAST_SHARE = 0.2; /* of the smaller side, unless the cut is at the median */

typedef struct {
    vertex start, count;
} range;

typedef struct {
    const graph *g;
    vertex *order, *level, *queue;
    range *pending; /* connected parts of `order`, each of which ends with a far vertex */
    size_t pending_count;
} dissection;

/* Writes the root's component to `queue`, level by level, and returns its size. */
static vertex search(const dissection *d, vertex root, vertex *queue) {
    vertex count = 1;
    queue[0] = root;
    d->level[root] = 0;
    for (vertex head = 0; head < count; head++) {
        const vertex v = queue[head];
        for (size_t k = d->g->starts[v]; k < d->g->starts[v + 1]; k++) {
            const vertex u = d->g->neighbours[k];
            if (d->level[u] == UNSEEN) {
                d->level[u] = d->level[v] + 1;
                queue[count++] = u;
            }
        }
    }
    return count;
}

static void forget(const dissection *d, const vertex *vertices, vertex count) {
    for (vertex k = 0; k < count; k++) {
        d->level[vertices[k]] = UNSEEN;
    }
}

static void push_components(dissection *d, range part) {
    vertex *vertices = d->order + part.start;
    forget(d, vertices, part.count);
    for (vertex k = 0, found = 0; found < part.count; k++) {
        if (d->level[vertices[k]] == UNSEEN) {
            const vertex count = search(d, vertices[k], d->queue + found);
            if (count >= SMALLEST_CUT) {
                d->pending[d->pending_count++] = (range){part.start + found, count};
            }
            found += count;
        }
    }
    memcpy(vertices, d->queue, part.count * sizeof *vertices);
}

/* The level that is smallest for the product of the sides that it leaves. */
static vertex best_level(const dissection *d, vertex count) {
    const vertex deepest = d->level[d->queue[count - 1]];
    const vertex median = d->level[d->queue[count / 2]];
    vertex best = median < deepest ? median : deepest - 1;
    double least = INFINITY;
    for (vertex start = 0, end = 0; start < count; start = end) {
        const vertex level = d->level[d->queue[start]];
        while (end < count && d->level[d->queue[end]] == level) {
            end++;
        }
        const double before = start, after = count - end;
        const double smaller = before < after ? before : after;
        if (smaller >= (level == median ? 1 : LEAST_SHARE * count) &&
            (end - start) / (before * after) < least) {
            least = (end - start) / (before * after);
            best = level;
        }
    }
    return best;
}

static bool touches_level(const dissection *d, vertex v, vertex level) {
    for (size_t k = d->g->starts[v]; k < d->g->starts[v + 1]; k++) {
        if (d->level[d->g->neighbours[k]] == level) {
            return true;
        }
    }
    return false;
}

static void cut(dissection *d, range part) {
    vertex *vertices = d->order + part.start;
    forget(d, vertices, part.count);
    search(d, vertices[part.count - 1], d->queue);
    if (d->level[d->queue[part.count - 1]] < 2) {
        return;
    }
    const vertex level = best_level(d, part.count);
    vertex kept = 0, end = part.count;
    for (vertex k = 0; k < part.count; k++) {
        const vertex v = d->queue[k];
        if (d->level[v] == level && touches_level(d, v, level + 1)) {
            d->level[v] = NUMBERED;
            vertices[--end] = v;
        } else {
            vertices[kept++] = v;
        }
    }
    push_components(d, (range){part.start, kept});
}

/* A tree's levels are wide, yet from its leaves inwards it has no fill. So whatever hangs on the
 * graph by one edge comes first. Returns how many vertices that is. */
static vertex peel_trees(const dissection *d, vertex count) {
    const graph *g = d->g;
    vertex *degree = d->level, peeled = 0;
    for (vertex k = 0; k < count; k++) {
        const vertex v = d->order[k];
        for (size_t e = g->starts[v]; e < g->starts[v + 1]; e++) {
            degree[v] += d->level[g->neighbours[e]] != NUMBERED;
        }
        if (degree[v] <= 1) {
            d->queue[peeled++] = v;
        }
    }
    for (vertex head = 0; head < peeled; head++) {
        const vertex v = d->queue[head];
        d->level[v] = NUMBERED;
        for (size_t e = g->starts[v]; e < g->starts[v + 1]; e++) {
            const vertex u = g->neighbours[e];
            if (d->level[u] != NUMBERED && --degree[u] == 1) {
                d->queue[peeled++] = u;
            }
        }
    }
    for (vertex k = 0, placed = peeled; k < count; k++) {
        if (d->level[d->order[k]] != NUMBERED) {
            d->queue[placed++] = d->order[k];
        }
    }
    memcpy(d->order, d->queue, count * sizeof *d->order);
    return peeled;
}

bool graph_dissect(const graph *g, vertex *order, vertex count) {
    dissection d = {.g = g,
                    .order = order,
                    .level = calloc((size_t)g->n + 1, sizeof(vertex)),
                    .queue = calloc((size_t)g->n + 1, sizeof(vertex)),
                    .pending = calloc(g->n / SMALLEST_CUT + 1, sizeof(range))};
    const bool has_memory = d.level && d.queue && d.pending;
    if (has_memory) {
        for (vertex k = count; k < g->n; k++) {
            d.level[order[k]] = NUMBERED;
        }
        const vertex peeled = peel_trees(&d, count);
        push_components(&d, (range){peeled, count - peeled});
        while (d.pending_count > 0) {
            cut(&d, d.pending[--d.pending_count]);
        }
    }
    free(d.level);
    free(d.queue);
    free(d.pending);
    return has_memory;
}
