/* L is stored as panels: runs of columns that share their rows, each a dense block by columns. */
#ifndef SECANT_CHOLESKY_PANELS_H
#define SECANT_CHOLESKY_PANELS_H

#include "cholesky.h"
#include "graph.h"

/* Four numbers on every processor, so that sums have one order. */
enum { LANES = 4 };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));
#define LANES_AT(address) (*(lanes *)(address))

enum { WIDEST_PANEL = 48, TILE_ROWS = 2 * LANES, TILE_COLUMNS = 4 };

typedef struct {
    vertex first, width, height; /* its rows begin with its own columns */
    /* While factoring: the first of the panels that are due to update this one, the next in the
     * list that this one is in, and its rows that are done with. */
    vertex due, next, used;
    size_t rows, values; /* where they start */
} panel;

struct cholesky {
    vertex n, panel_count;
    uint64_t fingerprint;
    graph graph; /* until the rows are listed */
    elimination tree;
    panel *panels;
    size_t row_count, value_count;

    vertex *rows, *panel_of;
    vertex *slot;   /* of each row, in the panel that is being factored */
    double *values; /* a tile may read TILE_ROWS past their end */
    double *work;   /* 2n */
};

/* Makes room for the factor, unless there is some. */
bool cholesky_allocate(cholesky *factor);

#endif
