#include "program.h"

#include <string.h>

typedef struct {
    sif_reader *reader;
    sif_program *program;
    size_t node_count;
    sif_node *nodes;       /* the graph's, to be fused */
    uint32_t *uses;        /* by node: by instructions still to be emitted, and by results */
    uint32_t *register_of; /* by node */
    double **storage;      /* by register */
    uint32_t register_count;
    SIF_ARRAY(uint32_t) spare; /* registers whose values are no longer needed */
} compiler;

/* Outer operation, which operand is the inner one, inner operation, and the two in one. */
static const struct {
    sif_operation outer;
    unsigned side;
    sif_operation inner, fused;
} fusions[] = {
    {SIF_ADD, 0, SIF_MULTIPLY, SIF_MULTIPLY_ADD},
    {SIF_ADD, 1, SIF_MULTIPLY, SIF_MULTIPLY_ADD},
    {SIF_SUBTRACT, 0, SIF_MULTIPLY, SIF_MULTIPLY_SUBTRACT},
    {SIF_SUBTRACT, 1, SIF_MULTIPLY, SIF_SUBTRACT_PRODUCT},
    {SIF_MULTIPLY, 0, SIF_MULTIPLY, SIF_MULTIPLY_TWICE},
    {SIF_MULTIPLY, 1, SIF_MULTIPLY, SIF_MULTIPLY_TWICE},
    {SIF_ADD, 0, SIF_SCALE, SIF_SCALE_ADD},
    {SIF_ADD, 1, SIF_SCALE, SIF_SCALE_ADD},
    {SIF_ADD, 0, SIF_ADD, SIF_ADD_TWICE},
    {SIF_ADD, 1, SIF_ADD, SIF_ADD_TWICE},
};

/* For now its factors are nodes. */
static sif_result split_result(const sif_graph *graph, uint32_t index) {
    double scale = sif_split_factor(graph, &index);
    sif_node node = sif_node_at(graph, index);
    if (node.operation == SIF_MULTIPLY) {
        return (sif_result){scale, 2, {node.operands[0], node.operands[1]}};
    }
    return (sif_result){scale, 1, {index, index}};
}

static bool is_first_mention(const sif_node *node, size_t k) {
    return !sif_is_leaf(node) && (k < 1 || node->operands[k] != node->operands[0]) &&
           (k < 2 || node->operands[k] != node->operands[1]);
}

static void count_uses(compiler *state) {
    const sif_program *program = state->program;
    memset(state->uses, 0, state->node_count * sizeof *state->uses);
    for (size_t i = 0; i < program->result_count; i++) {
        state->uses[program->results[i].factors[0]]++;
        state->uses[program->results[i].factors[1]]++;
    }
    for (size_t i = state->node_count; i-- > 0;) {
        for (size_t k = 0; k < 3 && state->uses[i] > 0; k++) {
            state->uses[state->nodes[i].operands[k]] += is_first_mention(&state->nodes[i], k);
        }
    }
}

/* Takes in an operand that nothing else uses, which saves storing and loading a block. */
static void fuse(compiler *state, sif_node *node) {
    for (size_t i = 0; i < sizeof fusions / sizeof *fusions; i++) {
        uint32_t taken = node->operands[fusions[i].side];
        uint32_t other = node->operands[1 - fusions[i].side];
        const sif_node *inner = &state->nodes[taken];
        if (node->operation == fusions[i].outer && inner->operation == fusions[i].inner &&
            state->uses[taken] == 1 && taken != other) {
            *node =
                (sif_node){fusions[i].fused, {inner->operands[0], inner->operands[1], other}, 0};
            return;
        }
    }
}

static uint32_t new_register(compiler *state) {
    uint32_t index = state->register_count++;
    state->storage[index] = sif_keep(state->reader, SIF_BLOCK, sizeof(double));
    state->program->registers[index] = state->storage[index];
    return index;
}

/* Returns the register that will hold the node's value. */
static uint32_t emit(compiler *state, const sif_node *node) {
    if (node->operation == SIF_INPUT) {
        return (uint32_t)node->value;
    }
    if (node->operation == SIF_CONSTANT) {
        uint32_t constant = new_register(state);
        for (size_t i = 0; i < SIF_BLOCK; i++) {
            state->storage[constant][i] = node->value;
        }
        return constant;
    }
    uint32_t result =
        state->spare.count > 0 ? state->spare.at[--state->spare.count] : new_register(state);
    sif_instruction instruction = {.operation = node->operation, .result = state->storage[result]};
    for (size_t k = 0; k < 3; k++) {
        uint32_t operand = node->operands[k];
        instruction.operands[k] = state->register_of[operand];
        if (is_first_mention(node, k) && --state->uses[operand] == 0 &&
            !sif_is_leaf(&state->nodes[operand])) {
            SIF_PUSH(state->reader, state->spare, state->register_of[operand]);
        }
    }
    state->program->instructions[state->program->instruction_count++] = instruction;
    return result;
}

static compiler start_compiler(const sif_graph *graph, size_t variable_count,
                               size_t parameter_count, size_t result_count) {
    sif_reader *reader = graph->reader;
    size_t node_count = graph->nodes.names.count;
    size_t input_count = variable_count + parameter_count;
    sif_program *program = sif_keep(reader, 1, sizeof *program);
    program->variable_count = variable_count;
    program->parameter_count = parameter_count;
    program->result_count = result_count;
    program->registers = sif_keep(reader, input_count + node_count, sizeof(double *));
    program->buffers = sif_keep(reader, variable_count, SIF_BLOCK * sizeof(double));
    program->results = sif_keep(reader, result_count, sizeof(sif_result));
    program->instructions = sif_keep(reader, node_count, sizeof(sif_instruction));

    compiler state = {.reader = reader, .program = program, .node_count = node_count};
    state.nodes = sif_scratch(reader, node_count, sizeof(sif_node));
    state.uses = sif_scratch(reader, node_count, sizeof(uint32_t));
    state.register_of = sif_scratch(reader, node_count, sizeof(uint32_t));
    state.storage = sif_scratch(reader, input_count + node_count, sizeof(double *));
    state.register_count = (uint32_t)input_count;
    for (uint32_t i = 0; i < node_count; i++) {
        state.nodes[i] = sif_node_at(graph, i);
    }
    return state;
}

sif_program *sif_compile(sif_graph *graph, size_t variable_count, size_t parameter_count,
                         size_t result_count, const uint32_t *outputs) {
    compiler state = start_compiler(graph, variable_count, parameter_count, result_count);
    sif_result *results = state.program->results;
    for (size_t i = 0; i < result_count; i++) {
        results[i] = split_result(graph, outputs[i]);
    }
    count_uses(&state);
    for (size_t i = 0; i < state.node_count; i++) {
        fuse(&state, &state.nodes[i]);
    }
    count_uses(&state);
    for (size_t i = 0; i < state.node_count; i++) {
        if (state.uses[i] > 0) {
            state.register_of[i] = emit(&state, &state.nodes[i]);
        }
    }
    for (size_t i = 0; i < result_count; i++) {
        results[i].factors[0] = state.register_of[results[i].factors[0]];
        results[i].factors[1] = state.register_of[results[i].factors[1]];
    }
    return state.program;
}

sif_program *sif_compile_type(sif_graph *graph, size_t variable_count, size_t parameter_count,
                              const uint32_t *outputs) {
    const size_t result_count = 1 + variable_count, node_count = graph->nodes.names.count;
    sif_program *program =
        sif_compile(graph, variable_count, parameter_count, result_count, outputs);
    program->source = (sif_formulas){
        sif_keep_copy(graph->reader, graph->nodes.names.at, node_count, sizeof(sif_name)),
        node_count, sif_keep_copy(graph->reader, outputs, result_count, sizeof *outputs)};
    return program;
}
