/* What a run remembers beside its long vectors. A run can end within an iteration, after plugins
 * have changed their state, so this is noted before each report; the long vectors change only just
 * before the next. A resumed run starts by making that report again. */
#include "engine/engine.h"
#include "run/stopping/careful.h"

static void carry_run(run_state *run, tape *on) {
    TAPE_MOVE(on, run->view);
    TAPE_MOVE(on, run->rows);
    TAPE_MOVE(on, run->result->evaluations);
    TAPE_MOVE(on, run->evaluations_reported);
    TAPE_MOVE(on, run->first_gnorm);
    TAPE_MOVE(on, run->noise);
    TAPE_MOVE(on, run->beyond_single);
    TAPE_MOVE(on, run->last_outside);
    if (run->careful) {
        TAPE_MOVE(on, *run->careful);
    }
}

static void carry_traced(traced_values *traced, tape *on) {
    TAPE_MOVE(on, traced->count);
    traced->count = traced->count <= SECANT_MAX_TRACE_VALUES ? traced->count : 0;
    for (size_t i = 0; i < traced->count; i++) {
        TAPE_MOVE(on, traced->values[i]);
        TAPE_MOVE(on, traced->held[i]);
        tape_move(on, traced->name_storage[i], TRACE_NAME_BYTES - 1);
        traced->names[i] = traced->name_storage[i];
    }
}

void checkpoint_carry(engine_state *engine, tape *on) {
    run_state *run = engine->run;
    carry_run(run, on);
    carry_traced(&run->traced, on);
    TAPE_MOVE(on, engine->row);
    TAPE_MOVE(on, engine->radius_holds);
    TAPE_MOVE(on, engine->refusals);
    TAPE_MOVE(on, engine->rejections);
    TAPE_MOVE(on, engine->store.gnorm);
    for (size_t i = 0; i < run->part_count; i++) {
        secant_context *part = run->parts[i];
        if (part->plugin->carry && part->plugin->kind != SECANT_PROBLEM) {
            part->plugin->carry(part, &on->carrier);
        }
    }
}

void checkpoint_note(engine_state *engine) {
    const run_state *run = engine->run;
    const pair_store *store = &engine->store;
    engine->saved_head = (state_head){.n = store->n,
                                      .pairs = store->count,
                                      .scaled = store->metric != NULL,
                                      .iterations = run->rows,
                                      .evaluations = run->result->evaluations,
                                      .f = engine->row.f,
                                      .radius = run->view.radius,
                                      .zeta = run->view.zeta,
                                      .zeta_c = run->view.zeta_c};
    engine->checkpoint.used = 0;
    checkpoint_carry(engine, &engine->checkpoint);
}
