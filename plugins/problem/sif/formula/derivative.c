/* Derivatives for a type that has no G card. They are taken forwards, so that a branch that is not
 * chosen cannot spoil them with a NaN. */
#include "graph.h"

#include <math.h>

static uint32_t reciprocal(sif_graph *graph, uint32_t a) {
    return sif_binary(graph, SIF_DIVIDE, sif_constant(graph, 1), a);
}

/* 1 + sign·a² */
static uint32_t one_plus_square(sif_graph *graph, double sign, uint32_t a) {
    uint32_t square = sif_binary(graph, SIF_MULTIPLY, a, a);
    return sif_binary(graph, sign > 0 ? SIF_ADD : SIF_SUBTRACT, sif_constant(graph, 1), square);
}

static uint32_t sign_of(sif_graph *graph, uint32_t a) {
    return sif_binary(graph, SIF_SIGN, sif_constant(graph, 1), a);
}

static uint32_t erf_slope(sif_graph *graph, uint32_t a) {
    uint32_t exponent = sif_scaled(graph, -1, sif_binary(graph, SIF_MULTIPLY, a, a));
    return sif_scaled(graph, M_2_SQRTPI, sif_unary(graph, SIF_EXP, exponent));
}

/* The derivative of y = operation(a); SIF_NONE if y is a step function. */
static uint32_t unary_slope(sif_graph *graph, sif_operation operation, uint32_t y, uint32_t a) {
    switch (operation) {
    case SIF_ABS:
        return sign_of(graph, a);
    case SIF_SQRT:
        return reciprocal(graph, sif_scaled(graph, 2, y));
    case SIF_EXP:
        return y;
    case SIF_LOG:
    case SIF_LOG10:
        return reciprocal(graph, sif_scaled(graph, operation == SIF_LOG ? 1 : M_LN10, a));
    case SIF_SIN:
        return sif_unary(graph, SIF_COS, a);
    case SIF_COS:
        return sif_scaled(graph, -1, sif_unary(graph, SIF_SIN, a));
    case SIF_TAN:
    case SIF_TANH:
        return one_plus_square(graph, operation == SIF_TAN ? 1 : -1, y);
    case SIF_ASIN:
    case SIF_ACOS:
        return sif_scaled(
            graph, operation == SIF_ASIN ? 1 : -1,
            reciprocal(graph, sif_unary(graph, SIF_SQRT, one_plus_square(graph, -1, a))));
    case SIF_ATAN:
        return reciprocal(graph, one_plus_square(graph, 1, a));
    case SIF_SINH:
    case SIF_COSH:
        return sif_unary(graph, operation == SIF_SINH ? SIF_COSH : SIF_SINH, a);
    case SIF_ASINH:
    case SIF_ACOSH:
        return reciprocal(graph, sif_unary(graph, operation == SIF_ASINH ? SIF_COSH : SIF_SINH, y));
    case SIF_ATANH:
        return reciprocal(graph, one_plus_square(graph, -1, a));
    case SIF_ERF:
    case SIF_ERFC:
        return sif_scaled(graph, operation == SIF_ERF ? 1 : -1, erf_slope(graph, a));
    case SIF_ERFC_SCALED:
        return sif_add_product(graph, sif_constant(graph, -M_2_SQRTPI), sif_scaled(graph, 2, a), y);
    default:
        return SIF_NONE;
    }
}

uint32_t sif_slope(sif_graph *graph, uint32_t y, bool by_first) {
    sif_node node = sif_node_at(graph, y);
    uint32_t a = node.operands[0], b = node.operands[1];
    uint32_t one = sif_constant(graph, 1);
    switch (node.operation) {
    case SIF_ADD:
        return one;
    case SIF_SUBTRACT:
        return by_first ? one : sif_constant(graph, -1);
    case SIF_MULTIPLY:
        return by_first ? b : a;
    case SIF_DIVIDE:
        return sif_binary(graph, SIF_DIVIDE, by_first ? one : sif_scaled(graph, -1, y), b);
    case SIF_POWER:
        if (by_first) {
            uint32_t lower = sif_binary(graph, SIF_SUBTRACT, b, one);
            return sif_binary(graph, SIF_MULTIPLY, b, sif_binary(graph, SIF_POWER, a, lower));
        }
        return sif_binary(graph, SIF_MULTIPLY, y, sif_unary(graph, SIF_LOG, a));
    case SIF_ATAN2: {
        uint32_t norm = sif_add_product(graph, sif_binary(graph, SIF_MULTIPLY, a, a), b, b);
        return sif_binary(graph, SIF_DIVIDE, by_first ? b : sif_scaled(graph, -1, a), norm);
    }
    case SIF_MOD:
        return by_first ? one
                        : sif_binary(graph, SIF_DIVIDE, sif_binary(graph, SIF_SUBTRACT, y, a), b);
    case SIF_SIGN: {
        uint32_t first_sign = sign_of(graph, a);
        return by_first ? sif_binary(graph, SIF_MULTIPLY, first_sign, sign_of(graph, b)) : SIF_NONE;
    }
    default:
        return by_first ? unary_slope(graph, node.operation, y, a) : SIF_NONE;
    }
}

uint32_t sif_choose(sif_graph *graph, uint32_t condition, uint32_t a, uint32_t b) {
    if (a == SIF_NONE && b == SIF_NONE) {
        return SIF_NONE;
    }
    uint32_t zero = sif_constant(graph, 0);
    return sif_select(graph, condition, a == SIF_NONE ? zero : a, b == SIF_NONE ? zero : b);
}

/* The chain rule at node y, given the derivatives of the nodes before it. */
static uint32_t chain(sif_graph *graph, uint32_t y, const uint32_t *known) {
    sif_node node = sif_node_at(graph, y);
    const uint32_t *operands = node.operands;
    if (node.operation == SIF_SELECT) {
        return sif_choose(graph, operands[0], known[operands[1]], known[operands[2]]);
    }
    if (node.operation == SIF_MIN || node.operation == SIF_MAX) {
        uint32_t is_first = sif_binary(graph, SIF_EQUAL, y, operands[0]);
        return sif_choose(graph, is_first, known[operands[0]], known[operands[1]]);
    }
    uint32_t sum = SIF_NONE;
    for (size_t k = 0; k < 2; k++) {
        uint32_t factor = known[operands[k]] == SIF_NONE ? SIF_NONE : sif_slope(graph, y, k == 0);
        if (factor != SIF_NONE) {
            sum = sif_add_product(graph, sum, factor, known[operands[k]]);
        }
    }
    return sum;
}

void sif_differentiate(sif_graph *graph, uint32_t f, size_t count, uint32_t *derivatives) {
    if ((double)count * f > 1000.0 * SIF_MAX_OPERATIONS) {
        sif_refuse(graph->reader, "the type is too large to differentiate; give it G cards");
    }
    uint32_t *known = sif_scratch(graph->reader, (size_t)f + 1, sizeof *known);
    for (size_t input = 0; input < count; input++) {
        for (uint32_t y = 0; y <= f; y++) {
            sif_node node = sif_node_at(graph, y);
            if (node.operation == SIF_INPUT && node.value == (double)input) {
                known[y] = sif_constant(graph, 1);
            } else {
                known[y] = sif_is_leaf(&node) ? SIF_NONE : chain(graph, y, known);
            }
        }
        derivatives[input] = known[f];
    }
}
