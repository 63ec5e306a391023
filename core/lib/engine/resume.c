/* From a run to its saved state, and back. */
#include "engine/columns.h"
#include "engine/engine.h"
#include "engine/precision.h"
#include "engine/rounding.h"
#include "linalg/small.h"
#include "state/premises.h"
#include "support/error.h"

#include <math.h>
#include <string.h>

_Static_assert(sizeof(step_ends) == STATE_ENDS * sizeof(double), "a state holds them as doubles");

static void carry_gram(pair_store *store, tape *on) {
    for (size_t c = 0; c <= 2 * store->count; c++) {
        for (size_t other = 0; other <= c; other++) {
            double product = store_product(store, c, other);
            TAPE_MOVE(on, product);
            store_set_product(store, c, other, product);
        }
    }
}

static void write_arrays(pair_store *store, tape *on) {
    const size_t bytes = store->n * sizeof(double);
    tape_move(on, store->x, bytes);
    for (size_t c = 0; c < 2 * store->count; c++) {
        double *values = tape_advance(on, bytes);
        if (values) {
            column_read(store, c, values);
        }
    }
    for (size_t age = 0; age < store->count; age++) {
        TAPE_MOVE(on, *store_weight(store, age));
    }
    for (size_t age = 0; age < store->count; age++) {
        TAPE_MOVE(on, store->ends[store->order[age]]);
    }
    double *scaling = store->metric ? tape_advance(on, bytes) : NULL;
    for (size_t i = 0; scaling && i < store->n; i++) {
        scaling[i] = store->metric[i];
    }
}

secant_state *engine_save(engine_state *engine) {
    pair_store *store = &engine->store;
    const size_t bytes = store->n * sizeof(double);
    tape on = tape_for_writing();
    on.failed = engine->checkpoint.failed;
    TAPE_MOVE(&on, engine->saved_head);
    write_arrays(store, &on);
    const run_variables variables = run_variables_of(engine->run);
    premises_carry(engine->run->method, &variables, &on, NULL);
    tape_move(&on, store_whole_g(store), bytes);
    tape_move(&on, engine->run->task.x, bytes); /* still x₀ */
    carry_gram(store, &on);
    precision_carry(store, &on);
    tape_move(&on, engine->checkpoint.bytes, engine->checkpoint.used);
    return state_seal(&on);
}

static double saved_sy(const secant_state *state, size_t age) {
    return small_dot(state->n, state->s + age * state->n, state->y + age * state->n) *
           state->weights[age];
}

/* Takes the scaling, and as many of the newest pairs as fit. */
static void take_curvature(pair_store *store, const secant_state *state, bool any_sign) {
    for (size_t i = 0; store->metric && state->scaling && i < store->n; i++) {
        store->metric[i] = (float)state->scaling[i];
    }
    for (size_t age = 0; age < state->pairs && store->count + 1 < store->slots; age++) {
        if (any_sign || team_total(store->team, saved_sy(state, age)) > 0) {
            step_ends ends;
            memcpy(&ends, state_whole(state)->ends + age * STATE_ENDS, sizeof ends);
            store_append(store, state->s + age * state->n, state->y + age * state->n,
                         state->weights[age], ends);
        }
    }
}

secant_code engine_restore(engine_state *engine, secant_error *error) {
    run_state *run = engine->run;
    pair_store *store = &engine->store;
    const secant_state *state = run->task.resume;
    const size_t bytes = store->n * sizeof(double);
    tape on = state_whole(state)->rest;
    const run_variables variables = run_variables_of(run);
    if (premises_carry(run->method, &variables, &on, error)) {
        error_prefix(error, "the saved run cannot be resumed, since ");
        error_append(error, "; a warm start takes its curvature");
        return SECANT_BAD_INPUT;
    }
    memcpy(store->x, state->x, bytes);
    tape_move(&on, store_whole_g(store), bytes);
    const void *start = tape_advance(&on, bytes);
    store_start(store);
    take_curvature(store, state, true);
    carry_gram(store, &on);
    precision_carry(store, &on);
    checkpoint_carry(engine, &on);
    engine_ready_pairs(engine);
    /* A team can hear of a cancellation this early, which is no fault of the state. */
    if (!run_is_healthy(run) && run->result->status != SECANT_CANCELLED) {
        return error_set(error, SECANT_BAD_INPUT, "%s", run->result->message);
    }
    if (on.failed || on.used != on.room) {
        return error_set(error, SECANT_BAD_INPUT,
                         "the saved run cannot be resumed, since a plugin has changed what it "
                         "carries; a warm start takes its curvature");
    }
    memcpy(run->task.x, start, bytes);
    run->rows_before = run->rows;
    run->evaluations_before = run->result->evaluations;
    return SECANT_OK;
}

void engine_warm_up(engine_state *engine) {
    run_state *run = engine->run;
    const secant_state *state = run->task.warm_start;
    take_curvature(&engine->store, state, run->plugins[SECANT_UPDATE]->has_keep);
    store_measure_all(&engine->store);
    if (engine->store.count > 0) {
        run->view.radius = state->radius;
        run->view.zeta = state->zeta;
        run->view.zeta_c = state->zeta_c;
    }
}

/* A run that has converged leaves a Δ as short as its last steps, so the model's step sets it. */
bool engine_open_warm(engine_state *engine) {
    run_state *run = engine->run;
    engine_rescale(engine, false);
    engine_ready_pairs(engine);
    engine_choose_scales(engine);
    if (!run_is_healthy(run) || !engine_build_model(engine)) {
        return false;
    }
    const double length = model_newton_norm(&engine->model);
    run->view.radius = fmin(fmax(run->view.radius, length), LARGEST_RADIUS);
    return true;
}

void engine_mention_forgetful(const engine_state *engine) {
    const run_state *run = engine->run;
    for (size_t i = 0; i < run->part_count; i++) {
        const secant_plugin *plugin = run->parts[i]->plugin;
        if (plugin->state_size > 0 && !plugin->carry && plugin->kind != SECANT_PROBLEM &&
            !secant_plugin_is_shipped(plugin)) {
            run_remark(run, "%s '%s' has no `carry`, so its state started afresh",
                       secant_kind_name(plugin->kind), plugin->name);
        }
    }
}
