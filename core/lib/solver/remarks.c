/* What a run's message says of its user's plugins. */
#include "solver/solver.h"

#include "support/status.h"

/* A plugin that needs the spectrum by design is mentioned only from this memory on. */
enum { DEAR_MEMORY = 10 };

/* A shipped plugin that reads a file stands for that file. */
static bool is_users(const secant_context *part) {
    return part->source || !secant_plugin_is_shipped(part->plugin);
}

static const char *remedy_for(const secant_context *part) {
    const bool is_undeclared = model_is_hindered_by(part);
    switch (part->plugin->kind) {
    case SECANT_UPDATE:
        return "give it first_loop and second_loop in C, and declare it lean";
    case SECANT_EIGENVALUES:
        return "declare it lean if it leaves positive eigenvalues as they are";
    case SECANT_SUBPROBLEM:
        return is_undeclared
                   ? "rebuild it with .on_demand = true, and have it try secant_cut_step first"
                   : "have it try the cut step first";
    default:
        return is_undeclared ? "rebuild it with .on_demand = true, reading products only through "
                               "secant_sy and its kin"
                             : "have it give ζ = ζᶜ > 0";
    }
}

static void remark_on_cost_of(const run_state *run, const secant_context *part) {
    run_remark(run,
               "%s '%s' made the steps solve eigenproblems, which is far slower than the two-loop "
               "recursion: %s, or lower memory from %zu",
               secant_kind_name(part->plugin->kind), context_name(part), remedy_for(part),
               run->memory);
}

/* Nothing is said where bounds or a shipped part of the method have that cost anyway. */
static void remark_on_cost(const solver_state *solver) {
    const run_state *run = solver->run;
    bool is_avoidable = !history_runs_two_loop(solver->history) && !run_has_bounds(run) &&
                        run->result->iterations > 0;
    bool is_explained = false;
    for (size_t i = 0; i < run->part_count; i++) {
        is_avoidable &= !model_is_hindered_by(run->parts[i]) || is_users(run->parts[i]);
    }
    for (size_t i = 0; is_avoidable && i < run->part_count; i++) {
        if (model_is_hindered_by(run->parts[i])) {
            remark_on_cost_of(run, run->parts[i]);
            is_explained = true;
        }
    }
    const secant_context *chooser =
        run->plugins[model_has_one_scale(solver->model) ? SECANT_SUBPROBLEM : SECANT_INIT];
    if (is_avoidable && !is_explained && is_users(chooser) && run->memory >= DEAR_MEMORY) {
        remark_on_cost_of(run, chooser);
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

void remark_on_plugins(const solver_state *solver) {
    const run_state *run = solver->run;
    if (run->task.resume) {
        remark_on_lost_state(run);
    }
    if (run->result->status != SECANT_ERROR) {
        remark_on_cost(solver);
    }
}

void remark_on_problem(const run_state *run) {
    secant_context *problem = run->plugins[SECANT_PROBLEM];
    const secant_task *task = &run->task;
    if (!problem || !problem->plugin->remark || status_is_failure(run->result->status) ||
        task->ranks > 1 ||
        (run_has_bounds(run) && (task->lower != problem->lower || task->upper != problem->upper))) {
        return;
    }
    char text[SECANT_MESSAGE_SIZE] = "";
    problem->plugin->remark(problem, task->x, text, sizeof text);
    if (*text) {
        run_remark(run, "%s", text);
    }
}
