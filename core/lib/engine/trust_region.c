/* The trust-region loop. */
#include "engine/engine.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static secant_iteration describe_step(const engine_state *engine, const secant_verdict *verdict) {
    const spectral_model *model = engine->has_model ? &engine->model : NULL;
    return (secant_iteration){.size = sizeof(secant_iteration),
                              .f = verdict->accept ? engine->trial.f_new : engine->trial.f,
                              .radius = engine->trial.radius,
                              .rho = verdict->rho,
                              .step_norm = engine->step.norm,
                              .accepted = verdict->accept,
                              .zeta = engine->run->view.zeta,
                              .zeta_c = engine->run->view.zeta_c,
                              .sigma = engine->step.sigma,
                              .lambda_min = model ? model->lambda_min : NAN,
                              .lambda_max = model ? model->lambda_max : NAN,
                              .pairs = (double)engine->store.count,
                              .rank = model ? (double)model->view.rank : NAN};
}

/* A rule may follow short steps down, as long as they succeed. */
static bool radius_holds(engine_state *engine, bool accepted) {
    const double radius = engine->run->view.radius;
    return accepted ? radius >= DBL_MIN
                    : collapse_note_rejection(engine->run, &engine->rejections, &engine->trial,
                                              engine_step_changes_x(engine), radius);
}

static bool give_up(engine_state *engine) {
    char what[32];
    snprintf(what, sizeof what, "Δ fell to %.3g", engine->run->view.radius);
    return collapse_end(engine->run, &engine->rejections, SECANT_RADIUS_TOO_SMALL, what);
}

static bool conclude(engine_state *engine) {
    return engine_report(engine) && (engine->radius_holds || give_up(engine));
}

/* An observer's eigenvalues are no work of the method's, so the run's clock stands still. A team
 * may call no plugin between a reduction and the evaluation, and has built that model already. */
static bool show_model(engine_state *engine) {
    run_state *run = engine->run;
    if (run->team || !run_shows_eigenvalues(run, run->rows, engine->store.count)) {
        return run_is_healthy(run);
    }
    const double before = run_clock(run);
    const bool going = engine_build_model(engine);
    run_discount_since(run, before);
    return going;
}

static bool propose_step(engine_state *engine) {
    engine->has_model = false;
    engine->newton_sbs = NAN;
    engine_choose_scales(engine);
    if (engine->store.lean.has_gram && !engine_build_model(engine)) {
        return false;
    }
    if (engine_newton_step(engine)) {
        return show_model(engine);
    }
    return (engine->has_model || engine_build_model(engine)) &&
           engine_minimize_model(engine, &engine->model, engine->run->view.radius, &engine->step,
                                 engine->coefficients) &&
           engine_bend_step(engine);
}

static bool iterate(engine_state *engine) {
    if (!propose_step(engine) || !engine_try_step(engine)) {
        return false;
    }
    const secant_verdict verdict = engine_judge(engine);
    engine->row = describe_step(engine, &verdict);
    engine_settle(engine, &verdict);
    engine->radius_holds = radius_holds(engine, verdict.accept);
    return conclude(engine);
}

/* A team has just met, in store_size_reductions. */
static bool evaluate_start(engine_state *engine) {
    pair_store *store = &engine->store;
    engine->row = report_blank_row();
    engine->row.accepted = true;
    memcpy(store->x, engine->run->task.x, store->n * sizeof(double));
    if (!run_begin_evaluation(engine->run, store->x, &engine->row.f, store_whole_g(store))) {
        return false;
    }
    store_start(store);
    if (!run_end_evaluation(engine->run, &engine->row.f)) {
        return false;
    }
    if (engine->run->task.warm_start) {
        engine_warm_up(engine);
    }
    return true;
}

/* Leads up to the first whole iteration, from the start point or from where the run was saved. */
static bool begin(engine_state *engine) {
    const run_state *run = engine->run;
    if ((!run->task.resume && !evaluate_start(engine)) || !conclude(engine)) {
        return false;
    }
    return run->rows > 1 ||
           (engine->store.count > 0 ? engine_open_warm(engine) : engine_first_step(engine));
}

static void finish(engine_state *engine) {
    run_state *run = engine->run;
    const secant_status status = run->result->status;
    const bool is_sound = status != SECANT_ERROR && status != SECANT_NOT_FINITE &&
                          (!run->team || run->team->health == TEAM_WHOLE);
    scales_mention_refusals(run, &engine->refusals);
    if (run->task.resume) {
        engine_mention_forgetful(engine);
    }
    if (run->task.save && run->rows > 0 && is_sound && !(*run->task.save = engine_save(engine))) {
        run_remark(run, "there was no memory to save the state");
    }
    memcpy(run->task.x, engine->store.x, run->task.n * sizeof(double));
}

static void create(engine_state *engine, arena *memory, run_state *run) {
    const size_t pairs = run->memory;
    const size_t columns = 2 * (pairs + 1) + 1;
    *engine = (engine_state){.run = run,
                             .step = {.z = arena_doubles(memory, columns)},
                             .coefficients = arena_doubles(memory, columns),
                             .revision = {.weights = arena_doubles(memory, pairs + 1),
                                          .drop = arena_take(memory, pairs + 1, sizeof(bool)),
                                          .s = arena_doubles(memory, columns),
                                          .y = arena_doubles(memory, columns)},
                             .scratch = arena_doubles(memory, columns),
                             .alpha = arena_doubles(memory, pairs),
                             .newton_sbs = NAN,
                             .radius_holds = true,
                             .checkpoint = tape_for_writing()};
    run->view.radius = run->view.zeta = run->view.zeta_c = 1;
    store_create(&engine->store, memory, &run->bounds, engine_store_form(run));
    model_create(&engine->model, memory, run->slice.whole_n, pairs);
    if (box_exists(&run->bounds)) {
        engine->inner = (face_solve){.step = {.z = arena_doubles(memory, columns)},
                                     .shift = arena_doubles(memory, columns),
                                     .coefficients = arena_doubles(memory, columns)};
        model_create(&engine->inner.model, memory, run->slice.whole_n, pairs);
    }
}

secant_code trust_region_solve(run_state *run, secant_error *error) {
    arena memory = {0};
    engine_state engine;
    create(&engine, &memory, run);
    const bool has_memory = !memory.failed && (!run->team || store_size_reductions(&engine.store));
    secant_code code = has_memory ? SECANT_OK : SECANT_NO_MEMORY;
    if (!code && run->task.resume) {
        code = engine_restore(&engine, error);
    }
    if (!code) {
        run->start = run->task.x;
        for (bool going = begin(&engine); going;) {
            going = iterate(&engine);
        }
        finish(&engine);
    }
    free(engine.checkpoint.bytes);
    arena_free(&memory);
    return code;
}
