/* Turns the model into blocks. */
#include "packing.h"

/* A card that made this many members gets blocks of its own, so that their indices run evenly. */
enum { LONG_RUN = 16 };

typedef struct {
    sif_reader *reader;
    const sif_model *model;
    sif_problem *problem;
    sif_packer packer;
    uint32_t *variable_place;
} layout;

/* Some members of a family, in the order in which they are evaluated. */
typedef struct {
    const sif_family *family;
    uint32_t *members;
    size_t count;
    uint32_t *place; /* by member; SIF_NONE for those left out */
} lineup;

static void keep_bounds(layout *plan) {
    sif_problem *problem = plan->problem;
    const size_t count = plan->model->variables.count;
    problem->lower = sif_keep(plan->reader, count, sizeof(double));
    problem->upper = sif_keep(plan->reader, count, sizeof(double));
    for (size_t i = 0; i < count; i++) {
        problem->lower[plan->variable_place[i]] = plan->model->variables.at[i].lower;
        problem->upper[plan->variable_place[i]] = plan->model->variables.at[i].upper;
    }
}

static void place_variables(layout *plan) {
    sif_problem *problem = plan->problem;
    const sif_variable *variables = plan->model->variables.at;
    size_t count = plan->model->variables.count;
    bool has_bounds = false;
    for (size_t i = 0; i < count; i++) {
        problem->fixed_count += sif_is_fixed(&variables[i]);
        has_bounds |= sif_is_bounded(&variables[i]);
    }
    problem->n = count - problem->fixed_count;
    problem->start = sif_keep(plan->reader, count, sizeof(double));
    plan->variable_place = sif_scratch(plan->reader, count, sizeof(uint32_t));
    uint32_t next_free = 0, next_fixed = (uint32_t)problem->n;
    for (size_t i = 0; i < count; i++) {
        bool is_fixed = sif_is_fixed(&variables[i]);
        uint32_t place = plan->variable_place[i] = is_fixed ? next_fixed++ : next_free++;
        problem->start[place] =
            fmin(fmax(variables[i].start, variables[i].lower), variables[i].upper);
    }
    if (has_bounds) {
        keep_bounds(plan);
    }
    if (problem->fixed_count > 0) {
        problem->full_x = sif_keep_copy(plan->reader, problem->start, count, sizeof(double));
        problem->full_g = sif_keep(plan->reader, count, sizeof(double));
    }
}

static size_t sort_key(const lineup *line, size_t i, bool by_type) {
    const sif_member *member = &line->family->members.at[line->members[i]];
    return by_type ? member->type : (size_t)member->line;
}

/* A stable counting sort, which keeps loading linear in size. */
static void sort_members(sif_reader *reader, lineup *line, bool by_type) {
    size_t largest = 0;
    for (size_t i = 0; i < line->count; i++) {
        size_t key = sort_key(line, i, by_type);
        largest = key > largest ? key : largest;
    }
    uint32_t *next = sif_scratch(reader, largest + 2, sizeof *next);
    uint32_t *sorted = sif_scratch(reader, line->count, sizeof *sorted);
    for (size_t i = 0; i < line->count; i++) {
        next[sort_key(line, i, by_type) + 1]++;
    }
    for (size_t key = 0; key < largest; key++) {
        next[key + 1] += next[key];
    }
    for (size_t i = 0; i < line->count; i++) {
        sorted[next[sort_key(line, i, by_type)]++] = line->members[i];
    }
    line->members = sorted;
}

/* Orders the chosen members by type, and within a type by the card that made them. */
static lineup line_up(sif_reader *reader, const sif_family *family, const bool *chosen) {
    size_t total = family->members.count;
    lineup line = {.family = family};
    line.members = sif_scratch(reader, total, sizeof(uint32_t));
    line.place = sif_scratch(reader, total, sizeof(uint32_t));
    for (uint32_t i = 0; i < total; i++) {
        line.place[i] = SIF_NONE;
        if (chosen[i]) {
            line.members[line.count++] = i;
        }
    }
    sort_members(reader, &line, false);
    sort_members(reader, &line, true);
    for (uint32_t i = 0; i < line.count; i++) {
        line.place[line.members[i]] = i;
    }
    return line;
}

static bool same_card(const lineup *line, size_t i, size_t j) {
    return j < line->count && sort_key(line, i, false) == sort_key(line, j, false);
}

static size_t block_length(const lineup *line, size_t first) {
    size_t i = first + 1;
    for (; i < line->count && i - first < SIF_BLOCK; i++) {
        bool meets_long_run = same_card(line, i, i + LONG_RUN) ||
                              (i > LONG_RUN && same_card(line, i - 1, i - LONG_RUN));
        if (sort_key(line, i, true) != sort_key(line, first, true) ||
            (!same_card(line, i - 1, i) && meets_long_run)) {
            break;
        }
    }
    return i - first;
}

static void pack_inputs(layout *plan, const lineup *line, sif_block *block) {
    const sif_family *family = line->family;
    const uint32_t *members = line->members + block->first;
    const sif_program *program = block->program;
    block->parameters = sif_keep(plan->reader, program->parameter_count, sizeof(double *));
    for (size_t k = 0; k < program->parameter_count; k++) {
        double values[SIF_BLOCK];
        for (size_t i = 0; i < block->count; i++) {
            values[i] = family->parameters.at[family->members.at[members[i]].parameters + k];
        }
        block->parameters[k] = sif_pack_values(&plan->packer, values, block->count);
    }
    if (family == &plan->model->groups) {
        return;
    }
    block->variables = sif_keep(plan->reader, program->variable_count, sizeof(sif_places));
    for (size_t k = 0; k < program->variable_count; k++) {
        uint32_t places[SIF_BLOCK];
        for (size_t i = 0; i < block->count; i++) {
            uint32_t variable = family->variables.at[family->members.at[members[i]].variables + k];
            places[i] = plan->variable_place[variable];
        }
        block->variables[k] = sif_pack_places(&plan->packer, places, block->count);
    }
}

static const double *lanes_of(const lineup *line, const sif_block *block, const double *by_member,
                              double lanes[SIF_BLOCK]) {
    for (size_t i = 0; i < block->count; i++) {
        lanes[i] = by_member[line->members[block->first + i]];
    }
    return lanes;
}

/* `weights` is by member, or NULL. */
static sif_blocks make_blocks(layout *plan, const lineup *line, const double *weights) {
    SIF_ARRAY(sif_block) blocks = {0};
    for (size_t first = 0; first < line->count;) {
        sif_block block = {.program = line->family->types.at[sort_key(line, first, true)].program,
                           .first = first,
                           .count = block_length(line, first)};
        pack_inputs(plan, line, &block);
        if (weights != NULL) {
            double lanes[SIF_BLOCK];
            block.weights = sif_pack_weights(&plan->packer, lanes_of(line, &block, weights, lanes),
                                             block.count);
        }
        SIF_PUSH(plan->reader, blocks, block);
        first += block.count;
    }
    return (sif_blocks){sif_keep_copy(plan->reader, blocks.at, blocks.count, sizeof(sif_block)),
                        blocks.count};
}

static bool is_trivial(const sif_model *model, size_t group) {
    return model->groups.members.at[group].type == SIF_NONE;
}

static void dissolve_trivial_groups(layout *plan) {
    const sif_model *model = plan->model;
    sif_problem *problem = plan->problem;
    const sif_group *groups = model->group_data.at;
    for (size_t i = 0; i < model->group_data.count; i++) {
        problem->constant -= is_trivial(model, i) ? groups[i].constant / groups[i].scale : 0;
    }
    for (size_t i = 0; i < model->linear.count; i++) {
        sif_term term = model->linear.at[i];
        if (is_trivial(model, term.group)) {
            if (problem->linear == NULL) {
                problem->linear = sif_keep(plan->reader, model->variables.count, sizeof(double));
            }
            problem->linear[plan->variable_place[term.item]] +=
                term.weight / groups[term.group].scale;
        }
    }
    bool *is_outer = sif_scratch(plan->reader, model->elements.members.count, sizeof(bool));
    double *weights = sif_scratch(plan->reader, model->elements.members.count, sizeof(double));
    for (size_t i = 0; i < model->nonlinear.count; i++) {
        sif_term term = model->nonlinear.at[i];
        if (is_trivial(model, term.group)) {
            is_outer[term.item] = true;
            weights[term.item] += term.weight / groups[term.group].scale;
        }
    }
    lineup outer = line_up(plan->reader, &model->elements, is_outer);
    problem->outer = make_blocks(plan, &outer, weights);
}

/* Returns each element's place among the inner ones. */
static const uint32_t *lay_out_inner_elements(layout *plan) {
    const sif_model *model = plan->model;
    sif_problem *problem = plan->problem;
    bool *is_inner = sif_scratch(plan->reader, model->elements.members.count, sizeof(bool));
    for (size_t i = 0; i < model->nonlinear.count; i++) {
        if (!is_trivial(model, model->nonlinear.at[i].group)) {
            is_inner[model->nonlinear.at[i].item] = true;
        }
    }
    lineup inner = line_up(plan->reader, &model->elements, is_inner);
    problem->inner = make_blocks(plan, &inner, NULL);
    problem->inner_count = inner.count;
    problem->inner_values = sif_keep(plan->reader, inner.count, sizeof(double));
    problem->inner_weights = sif_keep(plan->reader, inner.count, sizeof(double));
    for (size_t i = 0; i < problem->inner.count; i++) {
        sif_block *block = &problem->inner.at[i];
        block->slopes =
            sif_keep(plan->reader, block->program->variable_count, block->count * sizeof(double));
    }
    return inner.place;
}

static void lay_out_groups(layout *plan, const uint32_t *element_place) {
    const sif_model *model = plan->model;
    size_t total = model->group_data.count;
    bool *is_nontrivial = sif_scratch(plan->reader, total, sizeof(bool));
    double *weights = sif_scratch(plan->reader, total, sizeof(double));
    double *offsets = sif_scratch(plan->reader, total, sizeof(double));
    for (size_t i = 0; i < total; i++) {
        is_nontrivial[i] = !is_trivial(model, i);
        weights[i] = 1 / model->group_data.at[i].scale;
        offsets[i] = 0 - model->group_data.at[i].constant;
    }
    lineup line = line_up(plan->reader, &model->groups, is_nontrivial);
    sif_rows linear =
        sif_sort_rows(plan->reader, &model->linear, line.count, line.place, plan->variable_place);
    sif_rows nonlinear =
        sif_sort_rows(plan->reader, &model->nonlinear, line.count, line.place, element_place);
    plan->problem->groups = make_blocks(plan, &line, weights);
    for (size_t i = 0; i < plan->problem->groups.count; i++) {
        sif_block *block = &plan->problem->groups.at[i];
        double lanes[SIF_BLOCK];
        block->offsets =
            sif_pack_values(&plan->packer, lanes_of(&line, block, offsets, lanes), block->count);
        block->linear = sif_pack_strips(&plan->packer, &linear, block->first, block->count);
        block->nonlinear = sif_pack_strips(&plan->packer, &nonlinear, block->first, block->count);
    }
}

sif_problem *sif_lay_out(sif_reader *reader, const sif_model *model) {
    layout plan = {.reader = reader, .model = model, .packer.reader = reader};
    plan.problem = sif_keep(reader, 1, sizeof *plan.problem);
    place_variables(&plan);
    dissolve_trivial_groups(&plan);
    lay_out_groups(&plan, lay_out_inner_elements(&plan));
    return plan.problem;
}
