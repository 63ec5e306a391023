/* From the stored pairs to a step: init, update, eigenvalues, subproblem. */
#include "engine/engine.h"

#include <math.h>
#include <string.h>

void engine_choose_scales(engine_state *engine) {
    if (engine->store.count == 0) {
        return;
    }
    run_state *run = engine->run;
    secant_context *init = run->plugins[SECANT_INIT];
    secant_scales proposed = {sizeof proposed, run->view.zeta, run->view.zeta_c};
    init->plugin->init(init, &engine->store.pairs, &proposed);
    scales_admit(run, &engine->refusals, &proposed);
}

bool engine_decompose(engine_state *engine, spectral_model *model, const face *on) {
    run_state *run = engine->run;
    secant_context *spectrum = run->plugins[SECANT_EIGENVALUES];
    model->n = on->free_count;
    model_decompose(model, &on->pairs, run->view.zeta, run->view.zeta_c);
    spectrum->plugin->eigenvalues(spectrum, model->view.rank + 1, model->lambda);
    model_find_extremes(model);
    return run_is_healthy(run);
}

bool engine_build_model(engine_state *engine) {
    run_state *run = engine->run;
    secant_context *update = run->plugins[SECANT_UPDATE];
    spectral_model *model = &engine->model;
    pair_store *store = &engine->store;
    const face on = store->lean.is_on ? face_of_lean_store(store) : face_of_iterate(store);
    const secant_pairs *pairs = store->lean.is_on ? &on.pairs : &store->pairs;
    secant_compact *compact = model_blank_compact(model, pairs);
    if (pairs->count > 0) {
        update->plugin->update(update, pairs, run->view.zeta, compact);
    }
    if (compact->columns > 2 * pairs->count) {
        return run_stop(run, SECANT_ERROR, "update '%s' gave %zu columns for %zu pairs",
                        context_name(update), compact->columns, pairs->count);
    }
    engine->has_model = true;
    return engine_decompose(engine, model, &on);
}

bool engine_minimize_model(engine_state *engine, spectral_model *model, double radius,
                           secant_step *step, double *coefficients) {
    secant_context *solver = engine->run->plugins[SECANT_SUBPROBLEM];
    memset(step->z, 0, model->view.dimension * sizeof *step->z);
    *step = (secant_step){.size = sizeof *step, .z = step->z, .sigma = NAN};
    if (model->view.dimension > 0 || !box_exists(&engine->run->bounds)) {
        solver->plugin->subproblem(solver, &model->view, radius, step);
    }
    if (!run_is_healthy(engine->run)) {
        return false;
    }
    for (size_t i = 0; i < model->view.dimension; i++) {
        if (!isfinite(step->z[i])) {
            return run_stop(engine->run, SECANT_ERROR,
                            "subproblem '%s' gave a step that is not finite", context_name(solver));
        }
    }
    model_expand(model, step->z, coefficients);
    return true;
}
