/* The life of a model, and its spectrum. */
#include "model/private.h"

#include <assert.h>

bool model_is_hindered_by(const secant_context *part) {
    switch (part->plugin->kind) {
    case SECANT_INIT:
    case SECANT_PAIRS:
    case SECANT_SUBPROBLEM:
        return !part->plugin->on_demand && !part->lean;
    case SECANT_UPDATE:
        return !part->lean || part->has_keep;
    case SECANT_EIGENVALUES:
        return !part->lean;
    default:
        return false;
    }
}

model *model_create(arena *memory, run_state *run, history *pairs) {
    model *self = arena_take(memory, 1, sizeof *self);
    double *loops = arena_doubles(memory, 5 * run->memory + 1);
    if (memory->failed) {
        return NULL;
    }
    *self = (model){.run = run,
                    .history = pairs,
                    .memory = memory,
                    .update = run->plugins[SECANT_UPDATE],
                    .alpha = loops,
                    .beta = loops + run->memory,
                    .yr = loops + 2 * run->memory,
                    .coefficients = loops + 3 * run->memory};
    spectrum_create(&self->whole, memory, run->variables.whole_n, run->memory);
    if (run_has_bounds(run)) {
        spectrum_create(&self->inner, memory, run->variables.whole_n, run->memory);
    }
    return memory->failed ? NULL : self;
}

void model_forget(model *self) { self->has_spectrum = false; }

static spectrum *decompose(const model *self, spectrum *into, const subspace *on) {
    run_state *run = self->run;
    secant_context *change = run->plugins[SECANT_EIGENVALUES];
    into->n = on->free_count;
    spectrum_decompose(into, &on->pairs, run->view.zeta, run->view.zeta_c);
    assert(into->view.rank <= 2 * on->pairs.count && into->view.dimension <= on->free_count);
    change->plugin->eigenvalues(change, into->view.rank + 1, into->lambda);
    spectrum_find_extremes(into);
    return run_is_healthy(run) ? into : NULL;
}

bool model_admits_compact(run_state *run, const secant_compact *compact, size_t pairs) {
    return compact->columns <= 2 * pairs ||
           run_stop(run, SECANT_ERROR, "update '%s' gave %zu columns for %zu pairs",
                    context_name(run->plugins[SECANT_UPDATE]), compact->columns, pairs);
}

static spectrum *make_spectrum(model *self) {
    run_state *run = self->run;
    const secant_pairs *pairs = NULL;
    const subspace *on = history_subspace(self->history, &pairs);
    secant_compact *compact = spectrum_blank_compact(&self->whole, pairs);
    if (pairs->count > 0) {
        self->update->plugin->update(self->update, pairs, run->view.zeta, compact);
    }
    if (!model_admits_compact(run, compact, pairs->count)) {
        return NULL;
    }
    self->has_spectrum = true;
    return decompose(self, &self->whole, on);
}

/* A solver may be the asker, but the plugins that make its model cannot ask. */
spectrum *model_spectrum(model *self) {
    run_state *run = self->run;
    if (self->has_spectrum) {
        return run->stopped ? NULL : &self->whole;
    }
    secant_context *asker = run->asker;
    run->asker = NULL;
    spectrum *found = make_spectrum(self);
    run->asker = asker;
    return found;
}

spectrum *model_known_spectrum(model *self) { return self->has_spectrum ? &self->whole : NULL; }

spectrum *model_spectrum_on(model *self, const subspace *on) {
    assert(self->has_spectrum && run_has_bounds(self->run));
    self->inner.compact = self->whole.compact;
    return decompose(self, &self->inner, on);
}
