/* Forward differentiation of the formulas that give f and g. H cards play no part, so a product is
 * that of the g which is computed, whatever they say. */
#include "tangent.h"

typedef struct {
    sif_graph at_x, along_v;
    size_t variable_count;
    sif_table places;                 /* of the coefficients, by node */
    SIF_ARRAY(uint32_t) coefficients; /* nodes of at_x */
    uint32_t *tangents;               /* for each node of the type: one of along_v, or SIF_NONE */
} builder;

/* The node of along_v that stands for one of at_x. */
static uint32_t coefficient(builder *self, uint32_t index) {
    sif_node node = sif_node_at(&self->at_x, index);
    if (node.operation == SIF_CONSTANT) {
        return sif_constant(&self->along_v, node.value);
    }
    sif_reader *reader = self->at_x.reader;
    uint32_t place = sif_table_add(reader, &self->places, &(sif_name){.words = {index}});
    if (place == self->coefficients.count) {
        SIF_PUSH(reader, self->coefficients, index);
    }
    return sif_input(&self->along_v, self->variable_count + place);
}

/* As sif_slope, but a power has its limits at a = 0, where bounds often put it. */
static uint32_t slope(sif_graph *graph, uint32_t y, bool by_first) {
    sif_node node = sif_node_at(graph, y);
    uint32_t a = node.operands[0], b = node.operands[1];
    if (node.operation != SIF_POWER) {
        return sif_slope(graph, y, by_first);
    }
    if (!by_first) {
        return sif_binary(graph, SIF_SCALE, y, sif_unary(graph, SIF_LOG, a));
    }
    uint32_t lower = sif_binary(graph, SIF_SUBTRACT, b, sif_constant(graph, 1));
    return sif_binary(graph, SIF_SCALE, b, sif_binary(graph, SIF_POWER, a, lower));
}

static uint32_t add_term(builder *self, uint32_t sum, uint32_t factor, uint32_t tangent) {
    sif_graph *graph = &self->along_v;
    uint32_t scale = coefficient(self, factor);
    if (sif_node_at(graph, scale).operation == SIF_CONSTANT) {
        return sif_add_product(graph, sum, scale, tangent);
    }
    uint32_t term = sif_binary(graph, SIF_SCALE, scale, tangent);
    return sum == SIF_NONE ? term : sif_binary(graph, SIF_ADD, sum, term);
}

static uint32_t branch(builder *self, uint32_t condition, uint32_t if_true, uint32_t if_false) {
    uint32_t a = self->tangents[if_true], b = self->tangents[if_false];
    return a == b ? a : sif_choose(&self->along_v, coefficient(self, condition), a, b);
}

static uint32_t tangent_of(builder *self, uint32_t y) {
    sif_node node = sif_node_at(&self->at_x, y);
    const uint32_t *operands = node.operands;
    if (sif_is_leaf(&node)) {
        bool is_variable = node.operation == SIF_INPUT && node.value < (double)self->variable_count;
        return is_variable ? sif_input(&self->along_v, (size_t)node.value) : SIF_NONE;
    }
    if (node.operation == SIF_SELECT) {
        return branch(self, operands[0], operands[1], operands[2]);
    }
    if (node.operation == SIF_MIN || node.operation == SIF_MAX) {
        uint32_t is_first = sif_binary(&self->at_x, SIF_EQUAL, y, operands[0]);
        return branch(self, is_first, operands[0], operands[1]);
    }
    uint32_t sum = SIF_NONE;
    for (size_t k = 0; k < 2; k++) {
        uint32_t tangent = self->tangents[operands[k]];
        uint32_t factor = tangent == SIF_NONE ? SIF_NONE : slope(&self->at_x, y, k == 0);
        sum = factor == SIF_NONE ? sum : add_term(self, sum, factor, tangent);
    }
    return sum;
}

/* By node: whether the results from `first` on change with it. A condition is constant nearby. */
static const bool *find_needed(const sif_graph *graph, const sif_program *type, size_t first) {
    bool *is_needed = sif_scratch(graph->reader, type->source.node_count, sizeof *is_needed);
    for (size_t i = first; i < type->result_count; i++) {
        is_needed[type->source.outputs[i]] = true;
    }
    for (uint32_t y = (uint32_t)type->source.node_count; y-- > 0;) {
        sif_node node = sif_node_at(graph, y);
        for (size_t k = node.operation == SIF_SELECT; k < 3 && !sif_is_leaf(&node); k++) {
            is_needed[node.operands[k]] |= is_needed[y];
        }
    }
    return is_needed;
}

sif_tangent sif_compile_tangent(sif_reader *reader, const sif_program *type, bool with_value) {
    const sif_formulas *source = &type->source;
    builder self = {.at_x = {.reader = reader, .is_derived = true},
                    .along_v = {.reader = reader, .is_derived = true},
                    .variable_count = type->variable_count,
                    .tangents = sif_scratch(reader, source->node_count, sizeof(uint32_t))};
    for (size_t y = 0; y < source->node_count; y++) {
        sif_table_add(reader, &self.at_x.nodes, &source->nodes[y]);
    }
    const bool *is_needed = find_needed(&self.at_x, type, with_value ? 0 : 1);
    for (uint32_t y = 0; y < source->node_count; y++) {
        self.tangents[y] = is_needed[y] ? tangent_of(&self, y) : SIF_NONE;
    }
    uint32_t *outputs = sif_scratch(reader, type->result_count, sizeof *outputs);
    for (size_t i = 0; i < type->result_count; i++) {
        uint32_t tangent = self.tangents[source->outputs[i]];
        outputs[i] = tangent == SIF_NONE ? sif_constant(&self.along_v, 0) : tangent;
    }
    const size_t count = self.coefficients.count;
    return (sif_tangent){
        sif_compile(&self.at_x, type->variable_count, type->parameter_count, count,
                    self.coefficients.at),
        sif_compile(&self.along_v, type->variable_count, count, type->result_count, outputs)};
}
