/* Hv is the derivative of g along v. The tangent problem has the problem's blocks, but each runs
 * its type's derivative along v, so evaluating it at v gives most of Hv. An inner element adds
 * u·∇e to g, where u = ∂f/∂e, and so adds two terms to Hv: u·(∇e)′ + u′·∇e. */
#include "hessian.h"

#include "../formula/tangent.h"
#include "evaluate.h"

#include <string.h>

/* A block of the problem, which runs its type's coefficients. */
typedef struct {
    sif_block block;
    double *lanes; /* a coefficient after another, which the tangent's block reads */
    bool is_of_groups;
} coefficient_block;

struct sif_hessian {
    /* The first is a copy with its own inner values, weights and slopes, which later evaluations of
     * the problem leave alone. Its full_x is the point. */
    sif_problem at_x, tangent;
    coefficient_block *coefficients;
    size_t coefficient_count;
    bool has_point;
};

typedef struct {
    sif_reader *reader;
    const sif_problem *problem;
    sif_hessian *hessian;
    sif_table types; /* a program's address, and whether its elements are inner */
    SIF_ARRAY(sif_tangent) tangents;
    const double *zeros; /* a block of them */
} builder;

static sif_tangent tangent_for(builder *self, const sif_block *block) {
    const bool is_inner = block->slopes != NULL;
    const sif_name key = {.words = {(uintptr_t)block->program, is_inner}};
    uint32_t index = sif_table_add(self->reader, &self->types, &key);
    if (index == self->tangents.count) {
        SIF_PUSH(self->reader, self->tangents,
                 sif_compile_tangent(self->reader, block->program, is_inner));
    }
    return self->tangents.at[index];
}

static sif_blocks copy_blocks(sif_reader *reader, sif_blocks blocks) {
    blocks.at = sif_keep_copy(reader, blocks.at, blocks.count, sizeof *blocks.at);
    for (size_t i = 0; i < blocks.count; i++) {
        sif_block *block = &blocks.at[i];
        if (block->slopes != NULL) {
            block->slopes =
                sif_keep(reader, block->program->variable_count, block->count * sizeof(double));
        }
    }
    return blocks;
}

static sif_problem copy_problem(sif_reader *reader, const sif_problem *problem) {
    const size_t total = problem->n + problem->fixed_count;
    sif_problem copy = *problem;
    copy.full_x = sif_keep(reader, total, sizeof(double));
    copy.full_g = sif_keep(reader, total, sizeof(double));
    copy.outer = copy_blocks(reader, problem->outer);
    copy.inner = copy_blocks(reader, problem->inner);
    copy.groups = copy_blocks(reader, problem->groups);
    copy.inner_values = sif_keep(reader, problem->inner_count, sizeof(double));
    copy.inner_weights = sif_keep(reader, problem->inner_count, sizeof(double));
    return copy;
}

static void turn_to_tangents(builder *self, const sif_blocks *blocks, bool are_groups) {
    for (size_t i = 0; i < blocks->count; i++) {
        sif_block *block = &blocks->at[i];
        const sif_tangent tangent = tangent_for(self, block);
        const size_t count = tangent.coefficients->result_count;
        coefficient_block *made = &self->hessian->coefficients[self->hessian->coefficient_count++];
        *made = (coefficient_block){
            *block, sif_keep(self->reader, count, block->count * sizeof(double)), are_groups};
        made->block.program = tangent.coefficients;
        block->program = tangent.linear;
        block->offsets = self->zeros;
        block->parameters = sif_keep(self->reader, count, sizeof(double *));
        for (size_t k = 0; k < count; k++) {
            block->parameters[k] = made->lanes + k * block->count;
        }
    }
}

static void build(sif_reader *reader, void *argument) {
    builder *self = argument;
    const sif_problem *problem = self->problem;
    sif_hessian *hessian = self->hessian = sif_keep(reader, 1, sizeof *hessian);
    hessian->at_x = copy_problem(reader, problem);
    memcpy(hessian->at_x.full_x, problem->start,
           (problem->n + problem->fixed_count) * sizeof(double));
    hessian->tangent = copy_problem(reader, problem);
    hessian->tangent.linear = NULL;
    hessian->coefficients =
        sif_keep(reader, problem->outer.count + problem->inner.count + problem->groups.count,
                 sizeof(coefficient_block));
    self->zeros = sif_keep(reader, SIF_BLOCK, sizeof(double));
    turn_to_tangents(self, &hessian->tangent.outer, false);
    turn_to_tangents(self, &hessian->tangent.inner, false);
    turn_to_tangents(self, &hessian->tangent.groups, true);
}

sif_hessian *sif_hessian_create(sif_reader *reader, const sif_problem *problem) {
    builder self = {.reader = reader, .problem = problem};
    return sif_attempt(reader, build, &self) ? self.hessian : NULL;
}

static void move_to(sif_hessian *self, const double *x) {
    sif_problem *at_x = &self->at_x;
    memcpy(at_x->full_x, x, at_x->n * sizeof *x);
    sif_run_blocks(at_x, at_x->full_x, at_x->full_g);
    for (size_t i = 0; i < self->coefficient_count; i++) {
        const coefficient_block *each = &self->coefficients[i];
        if (each->is_of_groups) {
            sif_run_groups(at_x, &each->block, at_x->full_x);
        } else {
            sif_run_elements(&each->block, at_x->full_x);
        }
        for (size_t k = 0; k < each->block.program->result_count; k++) {
            sif_store_result(&each->block, k, each->lanes + k * each->block.count);
        }
    }
    self->has_point = true;
}

void sif_hessian_times(sif_hessian *self, const double *x, const double *v, double *hv) {
    sif_problem *at_x = &self->at_x, *tangent = &self->tangent;
    const size_t bytes = at_x->n * sizeof *x;
    if (!self->has_point || memcmp(at_x->full_x, x, bytes) != 0) {
        move_to(self, x);
    }
    memcpy(tangent->full_x, v, bytes);
    sif_run_blocks(tangent, tangent->full_x, tangent->full_g);
    for (size_t i = 0; i < tangent->inner.count; i++) {
        sif_add_inner_slopes(&tangent->inner.at[i], at_x->inner_weights, tangent->full_g);
        sif_add_inner_slopes(&at_x->inner.at[i], tangent->inner_weights, tangent->full_g);
    }
    memcpy(hv, tangent->full_g, bytes);
}
