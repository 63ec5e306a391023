#include "diagnosis/eigenvectors.h"

#include "state/tape.h"

#include <stdlib.h>
#include <string.h>

void eigenvectors_create(eigenvectors *self, arena *memory, const run_state *run) {
    const size_t columns = 2 * run->memory + 1;
    *self = (eigenvectors){.vectors = detached_create(memory, run->space, columns),
                           .gram = arena_doubles(memory, columns * columns),
                           .blocks = arena_doubles(memory, columns * columns),
                           .coefficients = arena_doubles(memory, columns * columns)};
    spectrum_create(&self->own, memory, run->variables.whole_n, run->memory);
}

/* Measures the first `rows` vectors, and lays their products out as those of k pairs and g. Any
 * vector past those counts as 0. */
static secant_pairs measure_as_pairs(const eigenvectors *self, size_t rows, size_t k) {
    double *blocks = memset(self->blocks, 0, (3 * k * k + 2 * k + 1) * sizeof *blocks);
    double *with_g = blocks + 3 * k * k;
    detached_gram(self->vectors, rows, self->gram);
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < rows; j++) {
            const double product = self->gram[i * rows + j];
            if (j == 2 * k) {
                with_g[i] = product;
            } else if (i < 2 * k && i / k <= j / k) {
                blocks[((i / k + j / k) * k + i % k) * k + j % k] = product;
            }
        }
    }
    return (secant_pairs){.size = sizeof(secant_pairs),
                          .count = k,
                          .ss = blocks,
                          .sy = blocks + k * k,
                          .yy = blocks + 2 * k * k,
                          .sg = with_g,
                          .yg = with_g + k,
                          .gg = with_g[2 * k]};
}

static void copy_state(secant_context *from, secant_context *to) {
    tape written = tape_for_writing();
    from->plugin->carry(from, &written.carrier);
    tape read = tape_for_reading(written.bytes, written.used);
    if (written.failed) {
        plugin_host.fail(to, "out of memory");
    } else {
        to->plugin->carry(to, &read.carrier);
    }
    free(written.bytes);
}

/* A second instance of the update gives Ψ and M, so that the run's own sees no extra call. */
static bool call_copy_of_update(run_state *run, const secant_pairs *pairs,
                                secant_compact *compact) {
    secant_context *update = run->plugins[SECANT_UPDATE];
    const secant_part *part = method_part(run->method, SECANT_UPDATE);
    const secant_request request = {.size = sizeof request,
                                    .settings = part->settings,
                                    .setting_count = part->setting_count,
                                    .memory = run->memory,
                                    .seed = run->task.seed};
    secant_error error = {0};
    secant_context *copy =
        context_start(part->plugin, part->source, &request, &run->variables, &error);
    if (copy) {
        copy->run = &run->view;
        if (copy->plugin->carry) {
            copy_state(update, copy);
        }
        copy->plugin->update(copy, pairs, run->view.zeta, compact);
        error = hosted(copy)->failure;
        secant_context_destroy(copy);
    }
    return error.code ? run_stop(run, SECANT_ERROR, "%s", error.message)
                      : model_admits_compact(run, compact, pairs->count);
}

/* For a step that the two loops have made. Their B is positive definite, and the eigenvalues plugin
 * has promised to leave it so. */
static spectrum *decompose_apart(eigenvectors *self, run_state *run, const history *stored) {
    const size_t k = history_count(stored);
    secant_pairs pairs = measure_as_pairs(self, 2 * k + 1, k);
    double ends[4][SECANT_MAX_MEMORY];
    for (size_t age = 0; age < k; age++) {
        const step_ends own = history_ends(stored, age);
        ends[0][age] = own.f;
        ends[1][age] = own.f_new;
        ends[2][age] = own.slope;
        ends[3][age] = own.slope_new;
    }
    pairs.f = ends[0];
    pairs.f_new = ends[1];
    pairs.slope = ends[2];
    pairs.slope_new = ends[3];
    secant_compact *compact = spectrum_blank_compact(&self->own, &pairs);
    if (!run_is_healthy(run) || (k > 0 && !call_copy_of_update(run, &pairs, compact))) {
        return NULL;
    }
    spectrum_decompose(&self->own, &pairs, run->view.zeta, run->view.zeta_c);
    return &self->own;
}

/* Replaces the first `rows` vectors, which the spectrum was found from, by its eigenvectors. */
static void expand(eigenvectors *self, spectrum *found, size_t rows) {
    self->rank = found->view.rank;
    self->lambda = found->lambda;
    self->zeta_c = found->lambda[self->rank];
    for (size_t i = 0; i < self->rank; i++) {
        double of_pairs[2 * SECANT_MAX_MEMORY];
        spectrum_eigenvector(found, i, of_pairs);
        memcpy(self->coefficients + i * rows, of_pairs, rows * sizeof *of_pairs);
    }
    detached_combine(self->vectors, rows, self->rank, self->coefficients);
}

/* Eigenvectors P that come from a Gram matrix are orthonormal only to ε·cond(Ψ)², though
 * ζI + Pᵀ(Λ − ζI)P is accurate. That is a compact form too, and a well-conditioned one, so it is
 * decomposed once more. */
static void refine(eigenvectors *self, double zeta) {
    const size_t rank = self->rank;
    const size_t k = (rank + 1) / 2;
    const secant_pairs pairs = measure_as_pairs(self, rank, k);
    secant_compact *compact = spectrum_blank_compact(&self->own, &pairs);
    compact->columns = rank;
    for (size_t i = 0; i < rank; i++) {
        compact->psi[i * 2 * k + i] = 1;
        compact->middle[i * rank + i] = self->lambda[i] - zeta;
    }
    spectrum_decompose(&self->own, &pairs, zeta, self->zeta_c);
    expand(self, &self->own, rank);
}

bool eigenvectors_find(eigenvectors *self, run_state *run, const history *pairs, spectrum *known) {
    self->own.n = space_free_count(run->space);
    detached_take_columns(self->vectors, history_weights(pairs));
    spectrum *found = known ? known : decompose_apart(self, run, pairs);
    if (found) {
        expand(self, found, 2 * history_count(pairs));
        refine(self, run->view.zeta);
    }
    return run_is_healthy(run);
}
