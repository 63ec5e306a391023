/* The formulas of one type as a graph, in which constants are folded and equal subexpressions are
 * one node. A node's operands have lower indices than it has. */
#ifndef SIF_GRAPH_H
#define SIF_GRAPH_H

#include "../evaluation/kernels.h"
#include "../table.h"

typedef struct {
    uint32_t operation;
    uint32_t operands[3]; /* an operation that takes fewer repeats its last */
    double value;         /* of a constant; of an input, its position */
} sif_node;

typedef struct {
    sif_reader *reader;
    sif_table nodes; /* a node's bytes are its name */
    bool is_derived; /* from one within the limit of operations, which then does not apply */
} sif_graph;

sif_node sif_node_at(const sif_graph *graph, uint32_t index);

static inline bool sif_is_leaf(const sif_node *node) { return node->operation <= SIF_INPUT; }

uint32_t sif_constant(sif_graph *graph, double value);
uint32_t sif_input(sif_graph *graph, size_t position);
uint32_t sif_unary(sif_graph *graph, sif_operation operation, uint32_t a);
uint32_t sif_binary(sif_graph *graph, sif_operation operation, uint32_t a, uint32_t b);
uint32_t sif_scaled(sif_graph *graph, double factor, uint32_t a);
uint32_t sif_select(sif_graph *graph, uint32_t condition, uint32_t if_true, uint32_t if_false);

/* If the node is a constant times another, moves to the other and returns the constant; else 1. */
double sif_split_factor(const sif_graph *graph, uint32_t *index);

/* Adds a·b to a sum, which starts as SIF_NONE. */
uint32_t sif_add_product(sif_graph *graph, uint32_t sum, uint32_t a, uint32_t b);

/* The derivative of node y by its first or second operand; SIF_NONE is zero. It is not for SELECT,
 * MIN or MAX. */
uint32_t sif_slope(sif_graph *graph, uint32_t y, bool by_first);

/* As sif_select, for derivatives, where SIF_NONE is zero. */
uint32_t sif_choose(sif_graph *graph, uint32_t condition, uint32_t a, uint32_t b);

/* Writes the derivatives of node `f` by the first `count` inputs; SIF_NONE is zero. */
void sif_differentiate(sif_graph *graph, uint32_t f, size_t count, uint32_t *derivatives);

#endif
