#include "evaluate.h"

#include <string.h>

static const sif_weights unweighted = {.shared = 1};

static sif_product weighted(sif_product product, sif_weights weights) {
    if (weights.list != NULL) {
        product.factors[product.factor_count++] = weights.list;
    } else {
        product.scale *= weights.shared;
    }
    return product;
}

/* Result 0 is the value, and the rest are the derivatives. */
static sif_product result_of(const sif_program *program, size_t index, sif_weights weights) {
    const sif_result *result = &program->results[index];
    sif_product product = {
        result->scale,
        result->factor_count,
        {program->registers[result->factors[0]], program->registers[result->factors[1]]}};
    return weighted(product, weights);
}

void sif_store_result(const sif_block *block, size_t index, double *lanes) {
    sif_product result = result_of(block->program, index, unweighted);
    sif_store(&result, block->count, lanes);
}

static void run_block(const sif_block *block) {
    const sif_program *program = block->program;
    for (size_t i = 0; i < program->parameter_count; i++) {
        program->registers[program->variable_count + i] = block->parameters[i];
    }
    sif_execute(program->instructions, program->instruction_count, program->registers,
                block->count);
}

void sif_run_elements(const sif_block *block, const double *x) {
    const sif_program *program = block->program;
    for (size_t i = 0; i < program->variable_count; i++) {
        program->registers[i] =
            sif_gather(&block->variables[i], block->count, x, program->buffers + i * SIF_BLOCK);
    }
    run_block(block);
}

static double add_outer_elements(const sif_block *block, const double *x, double *g) {
    sif_run_elements(block, x);
    for (size_t i = 0; i < block->program->variable_count; i++) {
        sif_product slopes = result_of(block->program, 1 + i, block->weights);
        sif_scatter(&slopes, block->count, &block->variables[i], g);
    }
    sif_product values = result_of(block->program, 0, block->weights);
    return sif_sum(&values, block->count);
}

static void store_inner_elements(const sif_block *block, const double *x, double *inner_values) {
    sif_run_elements(block, x);
    for (size_t i = 0; i < block->program->variable_count; i++) {
        sif_store_result(block, 1 + i, block->slopes + i * block->count);
    }
    sif_store_result(block, 0, inner_values + block->first);
}

void sif_add_inner_slopes(const sif_block *block, const double *weights, double *g) {
    for (size_t i = 0; i < block->program->variable_count; i++) {
        sif_product slopes = {1, 2, {weights + block->first, block->slopes + i * block->count}};
        sif_scatter(&slopes, block->count, &block->variables[i], g);
    }
}

static void multiply_band(const sif_strip *band, bool transposed, const double *from, double *to) {
    double weight = band->weights.shared;
    if (!transposed) {
        sif_add_windows(weight, band->width, band->count, from + band->items.first,
                        to + band->groups.first);
        return;
    }
    /* The transpose is a band too, whose first and last windows hang over the ends. */
    double padded[SIF_BLOCK + 2 * SIF_MAX_BAND];
    size_t margin = band->width - 1;
    memset(padded, 0, margin * sizeof *padded);
    memcpy(padded + margin, from + band->groups.first, band->count * sizeof *padded);
    memset(padded + margin + band->count, 0, margin * sizeof *padded);
    sif_add_windows(weight, band->width, band->count + margin, padded, to + band->items.first);
}

/* Adds the product of `from` with the strips' matrix, or with its transpose, to `to`. */
static void multiply(const sif_strips *strips, bool transposed, const double *from, double *to) {
    _Alignas(64) double buffer[SIF_BLOCK];
    for (size_t i = 0; i < strips->count; i++) {
        const sif_strip *strip = &strips->at[i];
        if (strip->width > 1) {
            multiply_band(strip, transposed, from, to);
            continue;
        }
        const double *lanes =
            sif_gather(transposed ? &strip->groups : &strip->items, strip->count, from, buffer);
        sif_product terms = weighted((sif_product){1, 1, {lanes}}, strip->weights);
        sif_scatter(&terms, strip->count, transposed ? &strip->items : &strip->groups, to);
    }
}

/* Whether each group has just one term, linear and with a shared weight. */
static bool is_separable(const sif_block *block) {
    const sif_strip *strip = block->linear.at;
    return block->nonlinear.count == 0 && block->linear.count == 1 && strip->width == 1 &&
           strip->count == block->count && strip->groups.list == NULL && strip->groups.step == 1 &&
           strip->weights.list == NULL;
}

static void add_group_slopes(sif_problem *problem, const sif_block *block, double *g) {
    sif_product slopes = result_of(block->program, 1, block->weights);
    if (is_separable(block)) {
        slopes = weighted(slopes, block->linear.at->weights);
        sif_scatter(&slopes, block->count, &block->linear.at->items, g);
        return;
    }
    _Alignas(64) double lanes[SIF_BLOCK];
    sif_store(&slopes, block->count, lanes);
    multiply(&block->linear, true, lanes, g);
    multiply(&block->nonlinear, true, lanes, problem->inner_weights);
}

void sif_run_groups(const sif_problem *problem, const sif_block *block, const double *x) {
    const sif_program *program = block->program;
    double *arguments = program->buffers;
    memcpy(arguments, block->offsets, block->count * sizeof(double));
    multiply(&block->linear, false, x, arguments);
    multiply(&block->nonlinear, false, problem->inner_values, arguments);
    program->registers[0] = arguments;
    run_block(block);
}

static double add_groups(sif_problem *problem, const sif_block *block, const double *x, double *g) {
    sif_run_groups(problem, block, x);
    add_group_slopes(problem, block, g);
    sif_product values = result_of(block->program, 0, block->weights);
    return sif_sum(&values, block->count);
}

double sif_run_blocks(sif_problem *problem, const double *x, double *g) {
    size_t n = problem->n + problem->fixed_count;
    double f = problem->constant;
    if (problem->linear != NULL) {
        f += sif_sum(&(sif_product){1, 2, {problem->linear, x}}, n);
        memcpy(g, problem->linear, n * sizeof *g);
    } else {
        memset(g, 0, n * sizeof *g);
    }
    for (size_t i = 0; i < problem->outer.count; i++) {
        f += add_outer_elements(&problem->outer.at[i], x, g);
    }
    for (size_t i = 0; i < problem->inner.count; i++) {
        store_inner_elements(&problem->inner.at[i], x, problem->inner_values);
    }
    memset(problem->inner_weights, 0, problem->inner_count * sizeof(double));
    for (size_t i = 0; i < problem->groups.count; i++) {
        f += add_groups(problem, &problem->groups.at[i], x, g);
    }
    return f;
}

static double evaluate_full(sif_problem *problem, const double *x, double *g) {
    double f = sif_run_blocks(problem, x, g);
    for (size_t i = 0; i < problem->inner.count; i++) {
        sif_add_inner_slopes(&problem->inner.at[i], problem->inner_weights, g);
    }
    return f;
}

double sif_evaluate(sif_problem *problem, const double *x, double *g) {
    if (problem->fixed_count == 0) {
        return evaluate_full(problem, x, g);
    }
    memcpy(problem->full_x, x, problem->n * sizeof *x);
    double f = evaluate_full(problem, problem->full_x, problem->full_g);
    memcpy(g, problem->full_g, problem->n * sizeof *g);
    return f;
}
