/* The steps of a lean run: along −B⁻¹g, by the update's two loops, with no eigenproblem. */
#include "engine/engine.h"

#include <math.h>

store_form engine_store_form(const run_state *run) {
    store_form form = {run->memory,
                       (int)run->settings[KEY_THREADS],
                       .scaled = run->plugins[SECANT_SCALING] != NULL,
                       .lean = !box_exists(&run->bounds) && !run->plugins[SECANT_UPDATE]->has_keep,
                       .reach = 1,
                       .team = run->team,
                       .other_n = run->slice.whole_n - run->task.n};
    for (size_t i = 0; i < run->part_count; i++) {
        const secant_context *part = run->parts[i];
        const secant_kind kind = part->plugin->kind;
        form.lean &= part->lean || kind == SECANT_PROBLEM || kind == SECANT_RADIUS ||
                     kind == SECANT_FIRST_STEP;
        form.reach = kind == SECANT_INIT && part->reach > 1 ? part->reach : form.reach;
    }
    form.may_be_single = form.lean && (double)run->slice.whole_n >= run->settings[KEY_SINGLE_FROM];
    return form;
}

bool engine_first_loop(engine_state *engine, secant_piece piece, void *user, double *sum) {
    secant_context *update = engine->run->plugins[SECANT_UPDATE];
    pair_store *store = &engine->store;
    store_publish(store, true);
    update->plugin->first_loop(update, &store->pairs, engine->alpha);
    const bool in_range = lean_precondition(store, engine->alpha, piece, user, sum);
    store_publish_squares(store);
    return in_range;
}

void engine_ready_pairs(engine_state *engine) {
    double unused = 0;
    if (!engine->store.lean.is_on) {
        store_publish(&engine->store, true);
    } else if (!engine->store.lean.has_r) {
        engine_first_loop(engine, NULL, NULL, &unused);
    }
}

/* Makes the whole step. Returns gᵀB⁻¹g, and its length in `norm`. */
static double second_loop(engine_state *engine, double *norm) {
    secant_context *update = engine->run->plugins[SECANT_UPDATE];
    pair_store *store = &engine->store;
    const double zeta = engine->run->view.zeta;
    double *beta = engine->coefficients;
    for (size_t age = 0; age < store->count; age++) {
        store->lean.yr[age] /= zeta;
    }
    const secant_loops loops = {sizeof loops, engine->alpha, store->lean.yr, store->lean.qr / zeta,
                                beta};
    const double ghg = update->plugin->second_loop(update, &store->pairs, &loops);
    for (size_t age = 0; age < store->count; age++) {
        beta[age] = -beta[age];
    }
    team_note(store->team, &ghg, sizeof ghg);
    *norm = sqrt(lean_step(store, -1 / zeta, beta, sqrt(ghg) / sqrt(zeta)));
    return ghg;
}

static bool may_be_cut(const run_state *run, double norm) {
    const double share = fmin(1, run->view.radius / norm);
    return share * (2 - share) >= secant_cut_share(run->plugins[SECANT_SUBPROBLEM]);
}

/* Its Gram matrix then needs no reduction of its own. */
void engine_foresee_model(engine_state *engine) {
    const run_state *run = engine->run;
    const secant_context *solver = run->plugins[SECANT_SUBPROBLEM];
    pair_store *store = &engine->store;
    const size_t pairs = store->count + (store->count < run->memory);
    store->lean.wants_gram = isnan(engine->newton_sbs) || run->rows < solver->cut_after ||
                             solver->cut_share >= 1 ||
                             run_shows_eigenvalues(run, run->rows + 1, pairs);
    if (store->lean.wants_gram) {
        team_widen(run->team);
    }
}

/* A team that has foreseen the model saves the reduction of a step that would be too long. An
 * observer's model is not asked, since its rounding must not change the run. */
static bool model_forbids(const engine_state *engine) {
    const run_state *run = engine->run;
    const bool is_foreseen =
        engine->row.sigma > 0 || secant_cut_share(run->plugins[SECANT_SUBPROBLEM]) >= 1;
    return engine->has_model && is_foreseen && !may_be_cut(run, model_newton_norm(&engine->model));
}

bool engine_newton_step(engine_state *engine) {
    const run_state *run = engine->run;
    if (!engine->store.lean.is_on || run->view.zeta != run->view.zeta_c || !(run->view.zeta > 0) ||
        run->view.exact || model_forbids(engine)) {
        return false;
    }
    double norm = 0;
    const double ghg = second_loop(engine, &norm);
    if (!(isnormal(ghg) && ghg > 0 && isnormal(norm * norm) && may_be_cut(run, norm))) {
        team_widen(run->team);
        return false;
    }
    const double share = fmin(1, run->view.radius / norm);
    engine->products = lean_finish_step(&engine->store, share, -ghg);
    engine->newton_sbs = share * share * ghg;
    engine->step =
        (secant_step){sizeof engine->step, engine->step.z, share * ghg - engine->newton_sbs / 2,
                      share < 1 ? run->view.radius : norm, share < 1 ? NAN : 0};
    return true;
}
