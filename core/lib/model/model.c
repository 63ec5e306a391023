#include "model/model.h"

#include <assert.h>
#include <math.h>

struct model {
    run_state *run;
    history *history;
    arena *memory;
    secant_context *update;
    double *alpha, *beta, *yr;
    bool has_spectrum;
    spectrum whole, inner; /* the second has no room until it is needed */
};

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
    double *loops = arena_doubles(memory, 3 * run->memory);
    if (memory->failed) {
        return NULL;
    }
    *self = (model){.run = run,
                    .history = pairs,
                    .memory = memory,
                    .update = run->plugins[SECANT_UPDATE],
                    .alpha = loops,
                    .beta = loops + run->memory,
                    .yr = loops + 2 * run->memory};
    spectrum_create(&self->whole, memory, run->variables.whole_n, run->memory);
    return memory->failed ? NULL : self;
}

void model_forget(model *self) { self->has_spectrum = false; }

void model_run_first_loop(model *self) {
    if (history_runs_two_loop(self->history)) {
        secant_context *update = self->update;
        update->plugin->first_loop(update, history_show(self->history, update, 0), self->alpha);
        history_request_residual(self->history, self->alpha);
    }
}

bool model_suits_two_loop(const model *self) {
    const secant_run *view = &self->run->view;
    return view->zeta == view->zeta_c && view->zeta > 0;
}

bool model_has_two_loop(const model *self) {
    return history_runs_two_loop(self->history) && model_suits_two_loop(self);
}

/* ‖B⁻¹g‖ is not known before the pass, so √(gᵀB⁻¹g/ζ) stands in as its size. */
newton_step model_solve(model *self) {
    run_state *run = self->run;
    secant_context *update = self->update;
    const size_t count = history_count(self->history);
    const double zeta = run->view.zeta;
    assert(model_has_two_loop(self));
    const double qr = history_residual(self->history, self->yr);
    for (size_t age = 0; age < count; age++) {
        self->yr[age] /= zeta;
    }
    const secant_loops loops = {sizeof loops, self->alpha, self->yr, qr / zeta, self->beta};
    const double ghg = update->plugin->second_loop(
        update, history_show(self->history, update, model_promised_squares(run)), &loops);
    for (size_t age = 0; age < count; age++) {
        self->beta[age] = -self->beta[age];
    }
    space_require_equal(run->space, &ghg, sizeof ghg);
    const double ss =
        space_step_from_residual(run->space, -1 / zeta, self->beta, sqrt(ghg) / sqrt(zeta));
    return (newton_step){sqrt(ss), ghg};
}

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

spectrum *model_spectrum(model *self) {
    run_state *run = self->run;
    if (self->has_spectrum) {
        return run->stopped ? NULL : &self->whole;
    }
    const secant_pairs *pairs = NULL;
    const subspace *on = history_subspace(self->history, &pairs);
    secant_compact *compact = spectrum_blank_compact(&self->whole, pairs);
    if (pairs->count > 0) {
        self->update->plugin->update(self->update, pairs, run->view.zeta, compact);
    }
    if (compact->columns > 2 * pairs->count) {
        run_stop(run, SECANT_ERROR, "update '%s' gave %zu columns for %zu pairs",
                 context_name(self->update), compact->columns, pairs->count);
        return NULL;
    }
    self->has_spectrum = true;
    return decompose(self, &self->whole, on);
}

spectrum *model_known_spectrum(model *self) { return self->has_spectrum ? &self->whole : NULL; }

spectrum *model_spectrum_on(model *self, const subspace *on) {
    run_state *run = self->run;
    assert(self->has_spectrum);
    if (!self->inner.lambda) {
        spectrum_create(&self->inner, self->memory, run->variables.whole_n, run->memory);
    }
    if (self->memory->failed) {
        run_stop(run, SECANT_ERROR, "out of memory for the subspace minimization");
        return NULL;
    }
    self->inner.compact = self->whole.compact;
    return decompose(self, &self->inner, on);
}
