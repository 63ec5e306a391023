/* The quasi-Newton step without eigenvectors. The update's two loops give it for ζ = ζᶜ, and since
 * the complement of the range of Ψ is an eigenspace, the dense initial matrix only adds to it:
 *
 *     B⁻¹g = r + Sβ + (1/ζᶜ − 1/ζ)·g⊥,  r = (g − Yα)/ζ. */
#include "linalg/small.h"
#include "model/private.h"

#include <assert.h>
#include <math.h>
#include <string.h>

void model_run_first_loop(model *self) {
    if (history_runs_two_loop(self->history)) {
        secant_context *update = self->update;
        update->plugin->first_loop(update, history_show(self->history, update, 0), self->alpha);
        history_request_residual(self->history, self->alpha);
    }
}

bool model_has_one_scale(const model *self) {
    const secant_run *view = &self->run->view;
    return view->zeta == view->zeta_c && view->zeta > 0;
}

bool model_has_loops(const model *self) {
    const run_state *run = self->run;
    if (history_runs_two_loop(self->history)) {
        return model_has_one_scale(self);
    }
    const bool is_dense =
        self->update->plugin->spans_pairs && run->view.zeta > 0 && run->view.zeta_c > 0;
    return !model_is_hindered_by(self->update) &&
           !model_is_hindered_by(run->plugins[SECANT_EIGENVALUES]) &&
           history_pairs_are_free(self->history) && (is_dense || model_has_one_scale(self));
}

/* Takes Yᵀq in self->yr, and qᵀq. Leaves −β, and returns gᵀB⁻¹g for ζᶜ = ζ. */
static double run_second_loop(model *self, const secant_pairs *pairs, double qq) {
    const double zeta = self->run->view.zeta;
    for (size_t age = 0; age < pairs->count; age++) {
        self->yr[age] /= zeta;
    }
    const secant_loops loops = {sizeof loops, self->alpha, self->yr, qq / zeta, self->beta};
    const double ghg = self->update->plugin->second_loop(self->update, pairs, &loops);
    for (size_t age = 0; age < pairs->count; age++) {
        self->beta[age] = -self->beta[age];
    }
    return ghg;
}

/* ‖B⁻¹g‖ is not known before the pass, so √(gᵀB⁻¹g/ζ) stands in as its size. */
static newton_step solve_by_passes(model *self) {
    run_state *run = self->run;
    const double zeta = run->view.zeta;
    const double qq = history_residual(self->history, self->yr);
    const double ghg = run_second_loop(
        self, history_show(self->history, self->update, model_promised_squares(run)), qq);
    space_require_equal(run->space, &ghg, sizeof ghg);
    const double ss =
        space_step_from_residual(run->space, -1 / zeta, self->beta, sqrt(ghg) / sqrt(zeta));
    return (newton_step){sqrt(ss), ghg, -ghg};
}

/* Writes Yᵀq to self->yr, and returns qᵀq, for q = g − Yα. */
static double form_residual_products(const model *self, const secant_pairs *pairs) {
    const size_t k = pairs->count;
    memcpy(self->yr, pairs->yg, k * sizeof *self->yr);
    for (size_t age = 0; age < k; age++) {
        small_add(k, self->yr, -self->alpha[age], pairs->yy + age * k);
    }
    return larger_of(0, pairs->gg - small_dot(k, self->alpha, pairs->yg) -
                            small_dot(k, self->alpha, self->yr));
}

/* Returns what it adds to gᵀB⁻¹g, which is NaN for want of memory. */
static double add_complement(model *self, const secant_pairs *pairs) {
    const run_state *run = self->run;
    const double excess = 1 / run->view.zeta_c - 1 / run->view.zeta;
    if (excess == 0) {
        return 0;
    }
    if (!self->rest.factor) {
        self->rest = complement_create(self->memory, run->memory);
    }
    if (self->memory->failed) {
        return NAN;
    }
    const complement_limits limits = {space_free_count(run->space),
                                      space_product_error(run->space)};
    return excess * complement_add(&self->rest, pairs, limits, -excess, self->coefficients);
}

static newton_step solve_by_products(model *self) {
    const secant_pairs *pairs = history_all_products(self->history);
    const size_t k = pairs->count;
    const double zeta = self->run->view.zeta;
    self->update->plugin->first_loop(self->update, pairs, self->alpha);
    double ghg = run_second_loop(self, pairs, form_residual_products(self, pairs));
    for (size_t age = 0; age < k; age++) {
        self->coefficients[age] = self->beta[age];
        self->coefficients[k + age] = self->alpha[age] / zeta;
    }
    self->coefficients[2 * k] = -1 / zeta;
    ghg += add_complement(self, pairs);
    space_require_equal(self->run->space, &ghg, sizeof ghg);
    const step_sums made = history_step_whole(self->history, self->coefficients);
    return (newton_step){sqrt(made.ss), ghg, made.slope};
}

newton_step model_solve(model *self) {
    assert(model_has_loops(self));
    return history_runs_two_loop(self->history) ? solve_by_passes(self) : solve_by_products(self);
}
