/* What a run's message says of its user's plugins. */
#include "solver/solver.h"

/* A shipped plugin that reads a file stands for that file. */
static bool is_users(const secant_context *part) {
    return part->source || !secant_plugin_is_shipped(part->plugin);
}

static const char *remedy_for(const secant_context *part) {
    switch (part->plugin->kind) {
    case SECANT_UPDATE:
        return "give it first_loop and second_loop in C, and declare it lean";
    case SECANT_EIGENVALUES:
        return "declare it lean if it leaves positive eigenvalues as they are";
    case SECANT_SUBPROBLEM:
        return "rebuild it with .on_demand = true, and have it try secant_cut_step first";
    default:
        return "rebuild it with .on_demand = true, reading products only through secant_sy and "
               "its kin";
    }
}

/* Nothing is said where bounds or a shipped part of the method have that cost anyway. */
static void remark_on_cost(const run_state *run) {
    bool is_avoidable = !run_has_bounds(run) && run->result->iterations > 0;
    for (size_t i = 0; i < run->part_count; i++) {
        is_avoidable &= !model_is_hindered_by(run->parts[i]) || is_users(run->parts[i]);
    }
    for (size_t i = 0; is_avoidable && i < run->part_count; i++) {
        const secant_context *part = run->parts[i];
        if (model_is_hindered_by(part)) {
            run_remark(run,
                       "%s '%s' made every step solve an eigenproblem on all inner products, which "
                       "is far slower than the two-loop recursion: %s, or lower memory from %zu",
                       secant_kind_name(part->plugin->kind), context_name(part), remedy_for(part),
                       run->memory);
        }
    }
}

static void remark_on_lost_state(const run_state *run) {
    for (size_t i = 0; i < run->part_count; i++) {
        const secant_plugin *plugin = run->parts[i]->plugin;
        if (plugin->state_size > 0 && !plugin->carry && plugin->kind != SECANT_PROBLEM &&
            !secant_plugin_is_shipped(plugin)) {
            run_remark(run, "%s '%s' has no `carry`, so its state started afresh",
                       secant_kind_name(plugin->kind), plugin->name);
        }
    }
}

void remark_on_plugins(const run_state *run) {
    if (run->task.resume) {
        remark_on_lost_state(run);
    }
    if (run->result->status != SECANT_ERROR) {
        remark_on_cost(run);
    }
}
