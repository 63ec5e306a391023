#include "graph.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(sif_node) == sizeof(sif_name), "a node must fill a name exactly");

enum { LARGEST_EXPANDED_POWER = 64, LARGEST_MOVED_EXPONENT = 16 };

sif_node sif_node_at(const sif_graph *graph, uint32_t index) {
    sif_node node;
    memcpy(&node, &graph->nodes.names.at[index], sizeof node);
    return node;
}

static uint32_t intern(sif_graph *graph, sif_node node) {
    if (graph->nodes.names.count == SIF_MAX_OPERATIONS && !graph->is_derived) {
        sif_refuse(graph->reader, "one type has more operations than the limit of %d",
                   SIF_MAX_OPERATIONS);
    }
    sif_name key;
    memcpy(&key, &node, sizeof key);
    return sif_table_add(graph->reader, &graph->nodes, &key);
}

uint32_t sif_constant(sif_graph *graph, double value) {
    return intern(graph, (sif_node){.operation = SIF_CONSTANT, .value = value});
}

uint32_t sif_input(sif_graph *graph, size_t position) {
    return intern(graph, (sif_node){.operation = SIF_INPUT, .value = (double)position});
}

static bool is_constant(const sif_graph *graph, uint32_t index, double *value) {
    sif_node node = sif_node_at(graph, index);
    *value = node.value;
    return node.operation == SIF_CONSTANT;
}

static bool equals(const sif_graph *graph, uint32_t index, double expected) {
    double value = 0;
    return is_constant(graph, index, &value) && value == expected;
}

static uint32_t apply(sif_graph *graph, sif_operation operation, uint32_t a, uint32_t b,
                      uint32_t c) {
    double x = 0, y = 0, z = 0, result = 0;
    if (is_constant(graph, a, &x) && is_constant(graph, b, &y) && is_constant(graph, c, &z)) {
        sif_instruction instruction = {operation, {0, 1, 2}, &result};
        sif_execute(&instruction, 1, (const double *[]){&x, &y, &z}, 1);
        return sif_constant(graph, result);
    }
    return intern(graph, (sif_node){operation, {a, b, c}, 0});
}

uint32_t sif_unary(sif_graph *graph, sif_operation operation, uint32_t a) {
    return apply(graph, operation, a, a, a);
}

/* By repeated squaring, as Fortran compilers do. */
static uint32_t whole_power(sif_graph *graph, uint32_t base, int exponent) {
    if (exponent < 0) {
        uint32_t one = sif_constant(graph, 1);
        return sif_binary(graph, SIF_DIVIDE, one, whole_power(graph, base, -exponent));
    }
    if (exponent == 0) {
        return sif_constant(graph, 1);
    }
    uint32_t root = whole_power(graph, base, exponent / 2);
    uint32_t square = sif_binary(graph, SIF_MULTIPLY, root, root);
    return exponent % 2 == 0 ? square : sif_binary(graph, SIF_MULTIPLY, square, base);
}

double sif_split_factor(const sif_graph *graph, uint32_t *index) {
    sif_node node = sif_node_at(graph, *index);
    double factor = 1;
    for (size_t k = 0; k < 2 && node.operation == SIF_MULTIPLY; k++) {
        if (is_constant(graph, node.operands[k], &factor)) {
            *index = node.operands[1 - k];
            return factor;
        }
    }
    return 1;
}

/* Splits off a factor only if it is a small power of two, which can move without rounding. */
static double split_exact_factor(const sif_graph *graph, uint32_t *index) {
    uint32_t rest = *index;
    double factor = sif_split_factor(graph, &rest);
    int exponent = 0;
    if (fabs(frexp(factor, &exponent)) != 0.5 || abs(exponent) > LARGEST_MOVED_EXPONENT) {
        return 1;
    }
    *index = rest;
    return factor;
}

static uint32_t plain_product(sif_graph *graph, uint32_t a, uint32_t b) {
    if (equals(graph, a, 1) || equals(graph, b, 1)) {
        return equals(graph, a, 1) ? b : a;
    }
    return a < b ? apply(graph, SIF_MULTIPLY, a, b, b) : apply(graph, SIF_MULTIPLY, b, a, a);
}

/* Signs and twos move outwards. Then a function and its derivatives share more products, and the
 * factor often ends in the scale of an output, where it is free. */
static uint32_t multiply(sif_graph *graph, uint32_t a, uint32_t b) {
    double factor = split_exact_factor(graph, &a) * split_exact_factor(graph, &b);
    double value = 0;
    if (is_constant(graph, a, &value)) {
        return plain_product(graph, sif_constant(graph, factor * value), b);
    }
    if (is_constant(graph, b, &value)) {
        return plain_product(graph, sif_constant(graph, factor * value), a);
    }
    uint32_t product = plain_product(graph, a, b);
    return plain_product(graph, sif_constant(graph, factor), product);
}

uint32_t sif_scaled(sif_graph *graph, double factor, uint32_t a) {
    return multiply(graph, sif_constant(graph, factor), a);
}

uint32_t sif_binary(sif_graph *graph, sif_operation operation, uint32_t a, uint32_t b) {
    double exponent = 0;
    if (operation == SIF_POWER && is_constant(graph, b, &exponent) &&
        fabs(exponent) <= LARGEST_EXPANDED_POWER && exponent == trunc(exponent)) {
        return whole_power(graph, a, (int)exponent);
    }
    if (operation == SIF_MULTIPLY) {
        return multiply(graph, a, b);
    }
    if (operation == SIF_ADD && a >= b) {
        return a == b ? sif_scaled(graph, 2, a) : apply(graph, operation, b, a, a);
    }
    return apply(graph, operation, a, b, b);
}

/* What a branch comes to when the condition is known, as after an I and an E card. */
static uint32_t given(const sif_graph *graph, uint32_t branch, uint32_t condition, bool truth) {
    sif_node node = sif_node_at(graph, branch);
    bool asks_again = node.operation == SIF_SELECT && node.operands[0] == condition;
    return asks_again ? node.operands[truth ? 1 : 2] : branch;
}

uint32_t sif_select(sif_graph *graph, uint32_t condition, uint32_t if_true, uint32_t if_false) {
    double truth = 0;
    if (is_constant(graph, condition, &truth)) {
        return truth != 0 ? if_true : if_false;
    }
    return apply(graph, SIF_SELECT, condition, given(graph, if_true, condition, true),
                 given(graph, if_false, condition, false));
}

uint32_t sif_add_product(sif_graph *graph, uint32_t sum, uint32_t a, uint32_t b) {
    if (sum != SIF_NONE && equals(graph, a, -1)) {
        return sif_binary(graph, SIF_SUBTRACT, sum, b);
    }
    uint32_t product = sif_binary(graph, SIF_MULTIPLY, a, b);
    return sum == SIF_NONE ? product : sif_binary(graph, SIF_ADD, sum, product);
}
