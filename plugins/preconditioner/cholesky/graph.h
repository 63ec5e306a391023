/* The graph of a symmetric matrix, its orderings, and its elimination tree. A function that returns
 * false has run out of memory. */
#ifndef SECANT_CHOLESKY_GRAPH_H
#define SECANT_CHOLESKY_GRAPH_H

#include <secant/preconditioner.h>

typedef uint32_t vertex;
#define NO_VERTEX UINT32_MAX

typedef struct {
    vertex n;
    size_t *starts;
    vertex *neighbours;
    /* The matrix is so full that its factor is taken to be. The graph is then a star about vertex
     * 0, which fills in the same way. */
    bool is_full;
} graph;

bool graph_of_matrix(graph *g, const secant_matrix *matrix);
void graph_free(graph *g);
uint64_t graph_fingerprint(const secant_matrix *matrix);

/* Writes the natural order with the dense rows last, and returns how many come before those. */
vertex graph_order_naturally(const graph *g, vertex *order);
/* Reorders the first `count` by nested dissection. */
bool graph_dissect(const graph *g, vertex *order, vertex count);

/* An order of elimination, in which every subtree is a range that ends with its root. */
typedef struct {
    vertex *order, *position; /* the variable at each position, and the inverse */
    /* For each column of L: its parent, its first descendant, and its entries. */
    vertex *parent, *first, *count;
    double entries, flops;
} elimination;

/* Its order has the same fill as the one given. */
bool elimination_of_graph(elimination *tree, const graph *g, const vertex *order);
void elimination_free(elimination *tree);

#endif
