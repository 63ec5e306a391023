#include "probed.h"

#include "box.h"
#include "measure.h"

#include <stdlib.h>

/* One call. */
typedef struct {
    secant_context *context;
    const double *options;
    probed_state *state;
    probed_plan *plan;
    secant_preconditioning *call;
    int64_t probes_before;
    double *work; /* 2n */
} turn;

static double evaluations(const turn *self) {
    return (double)(self->call->evaluations + self->plan->probes - self->probes_before);
}

static bool has_bounds(const turn *self) { return self->call->binding != NULL; }

static void discard(probed_state *state) {
    free(state->matrix.values);
    free(state->proposal);
    state->matrix.values = state->proposal = NULL;
    shifted_free(&state->factored);
}

static void release(const turn *self) {
    if (self->call->operations) {
        self->call->release(self->call);
        self->call->operations = 0;
        self->call->changed = true;
        self->call->drops_pairs = 0;
    }
}

static void give_up(const turn *self) {
    release(self);
    discard(self->state);
    self->plan->stage = STAGE_OFF;
}

static void wait_until(const turn *self, double due) {
    release(self);
    discard(self->state);
    self->plan->stage = STAGE_WAITING;
    self->plan->due = due;
}

static void back_off(const turn *self) { wait_until(self, 2 * evaluations(self)); }

/* The last step, and the work of a turn; with bounds, that of a proposal. */
static double bytes_of_vectors(const turn *self) {
    const double vectors = 4 + (has_bounds(self) ? BOX_WORK_VECTORS + 1 : 0);
    return sizeof(double) * vectors * (double)self->context->n;
}

static bool fits(const turn *self, double bytes) {
    const double of_values = sizeof(double) * (double)hessian_value_count(&self->state->matrix);
    return bytes_of_vectors(self) + of_values + bytes <= self->context->spare_bytes;
}

static bool allocate_matrix(probed_state *state, size_t n) {
    if (!state->matrix.values) {
        state->matrix = (hessian){n, &state->plan.pattern, NULL};
        state->matrix.values = calloc(hessian_value_count(&state->matrix), sizeof(double));
    }
    return state->matrix.values != NULL;
}

static bool make_matrix(const turn *self) {
    return fits(self, 0) && allocate_matrix(self->state, self->context->n);
}

static bool make_plan(const turn *self) {
    probed_state *state = self->state;
    return state->factored.factor ||
           (fits(self, shifted_bytes_to_plan(&state->matrix)) && make_matrix(self) &&
            shifted_plan(&state->factored, &state->matrix) &&
            fits(self, shifted_cost(&state->factored, &state->matrix).bytes));
}

static double flops_for_evaluation(const turn *self) {
    return self->options[PROBED_FLOPS] * (double)self->context->n;
}

/* The evaluations that a run must have made before it pays for a factorization. */
static double price_of_factor(const turn *self) {
    return cholesky_cost_of(self->state->factored.factor).flops / flops_for_evaluation(self);
}

static prober prober_of(const turn *self) {
    const double step = self->options[PROBED_STEP];
    return (prober){self->context,
                    self->call,
                    self->plan->is_quadratic || self->call->has_noisy_g ? fmax(step, 1e-3) : step,
                    self->work,
                    self->work + self->context->n,
                    &self->plan->probes};
}

static bool probe_at(const turn *self, double share, size_t parity, column *out) {
    const prober probes = prober_of(self);
    return measure_column(&probes, (size_t)(share * (double)self->context->n) / 2 * 2 + parity,
                          out);
}

static bool find_stencil(const turn *self) {
    column first, second;
    return probe_at(self, 0.381966, 0, &first) && probe_at(self, 0.618034, 1, &second) &&
           stencil_from_columns(&self->plan->pattern, &first, &second);
}

static step_fit fit(const turn *self) {
    return last_step_fit(&self->state->step, &self->state->matrix, self->work);
}

static bool propose(const turn *self) {
    probed_state *state = self->state;
    const secant_context *context = self->context;
    const box_problem problem = {.matrix = &state->matrix,
                                 .x = self->call->x,
                                 .g = self->call->g,
                                 .lower = context->lower,
                                 .upper = context->upper,
                                 .tolerance = self->plan->is_quadratic ? 1e-8 : 1e-3,
                                 .most_flops = 200 * flops_for_evaluation(self)};
    state->proposal = state->proposal ? state->proposal : calloc(context->n, sizeof(double));
    if (!state->proposal || !box_minimize(&problem, state->proposal)) {
        return false;
    }
    release(self);
    self->call->proposal = state->proposal;
    return true;
}

static bool factor(const turn *self) {
    if (self->call->operations) {
        self->call->release(self->call);
    }
    if (!shifted_factor(&self->state->factored, &self->state->matrix, self->call->binding)) {
        self->call->changed |= self->call->operations != 0;
        self->call->operations = 0;
        return false;
    }
    self->call->operations = SECANT_SOLVE | SECANT_MULTIPLY | SECANT_FACTOR;
    self->call->changed = true;
    return true;
}

static void adopt(const turn *self) {
    if (!make_plan(self)) {
        give_up(self);
    } else if (price_of_factor(self) > evaluations(self)) {
        wait_until(self, price_of_factor(self));
    } else if (!factor(self)) {
        back_off(self);
    } else {
        self->plan->stage = STAGE_IN_USE;
        self->plan->due = evaluations(self) + self->plan->gap;
        self->call->drops_pairs = 1;
        self->call->zeta = 1;
        self->call->reach = 1;
    }
}

static void measure(const turn *self) {
    const prober probes = prober_of(self);
    double asymmetry = NAN;
    if (!measure_hessian(&probes, &self->state->matrix, &asymmetry)) {
        back_off(self);
        return;
    }
    const step_fit along = fit(self);
    if (!(asymmetry <= 0.5 && along.curvature > 1 / 10 && along.curvature < 10 &&
          along.error < 1e9)) {
        back_off(self);
    } else if (has_bounds(self) && propose(self)) {
        self->plan->stage = STAGE_PROPOSED;
    } else {
        adopt(self);
    }
}

/* A quadratic with constant coefficients shows all of its Hessian in one column. */
static void guess(const turn *self) {
    probed_plan *plan = self->plan;
    column model;
    if (!probe_at(self, 0.381966, 0, &model) ||
        !stencil_from_columns(&plan->pattern, &model, &model) || !make_matrix(self)) {
        give_up(self);
        return;
    }
    hessian_repeat(&self->state->matrix, &model);
    if (fit(self).error < 1e-6 && propose(self)) {
        plan->stage = STAGE_GUESSED;
    } else {
        wait_until(self, plan->due);
        plan->pattern.count = 0;
    }
}

static milestone here(const turn *self) {
    return (milestone){evaluations(self), self->call->f, self->plan->least_gnorm};
}

static pace pace_since_decision(const turn *self) {
    const milestone then = self->plan->since, now = here(self);
    const double span = now.evaluations - then.evaluations;
    return (pace){(then.f - now.f) / span, log(then.least_gnorm / now.least_gnorm) / span};
}

static void consider(const turn *self) {
    probed_plan *plan = self->plan;
    const double now = evaluations(self);
    const pace recent = pace_since_decision(self);
    const bool is_first = plan->since.evaluations == 0;
    plan->since = here(self);
    plan->due = fmax(1.5 * now, self->options[PROBED_AFTER]);
    if (is_first || recent.gnorm > 0.15) {
        return;
    }
    if (plan->pattern.count == 0 && !find_stencil(self)) {
        give_up(self);
        return;
    }
    const double colours = (double)stencil_colours(&plan->pattern);
    if (now < 1 * colours || recent.gnorm * colours > 1.5) {
        return;
    }
    if (!make_plan(self)) {
        give_up(self);
    } else if (price_of_factor(self) > now) {
        wait_until(self, price_of_factor(self));
    } else {
        plan->without = recent;
        plan->gap = fmax(10, 2 * colours);
        measure(self);
    }
}

static void review(const turn *self) {
    probed_plan *plan = self->plan;
    const pace recent = pace_since_decision(self);
    const step_fit along = fit(self);
    plan->since = here(self);
    plan->gap *= 2;
    plan->due = evaluations(self) + plan->gap;
    if (!(recent.gnorm > 1 * plan->without.gnorm || recent.f > 1 * plan->without.f)) {
        back_off(self);
    } else if (along.error > 0.01 && recent.gnorm < 0.5) {
        measure(self);
    }
}

static void after_proposal(const turn *self) {
    probed_plan *plan = self->plan;
    if (plan->stage == STAGE_PROPOSED) {
        adopt(self);
    } else {
        wait_until(self, plan->due);
        plan->pattern.count = 0;
    }
}

static void decide(const turn *self) {
    probed_plan *plan = self->plan;
    switch (plan->stage) {
    case STAGE_EARLY:
        plan->is_quadratic = self->state->step.is_quadratic;
        wait_until(self, self->options[PROBED_AFTER] / 2);
        if (plan->is_quadratic) {
            guess(self);
        }
        break;
    case STAGE_WAITING:
        consider(self);
        break;
    default:
        review(self);
    }
}

static void begin(const turn *self) {
    probed_plan *plan = self->plan;
    const bool can_probe = !self->call->has_ranks &&
                           (double)self->context->n >= self->options[PROBED_LEAST_N] &&
                           bytes_of_vectors(self) <= self->context->spare_bytes;
    plan->stage = !can_probe ? STAGE_OFF : has_bounds(self) ? STAGE_EARLY : STAGE_WAITING;
    plan->due = has_bounds(self) ? 4 : self->options[PROBED_AFTER] / 2;
    plan->least_gnorm = INFINITY;
}

static void resume(const turn *self) {
    probed_state *state = self->state;
    self->call->operations = 0;
    if (self->plan->stage == STAGE_GUESSED || self->plan->stage == STAGE_PROPOSED) {
        propose(self);
    }
    if (self->plan->stage == STAGE_IN_USE &&
        !(shifted_plan(&state->factored, &state->matrix) && factor(self))) {
        self->context->host->fail(self->context, "the saved Hessian cannot be factored");
    }
}

static void advance(turn *self) {
    probed_state *state = self->state;
    probed_plan *plan = self->plan;
    const secant_preconditioning *call = self->call;
    const size_t n = self->context->n;
    plan->least_gnorm = fmin(plan->least_gnorm, call->gnorm);
    if (plan->stage == STAGE_GUESSED || plan->stage == STAGE_PROPOSED) {
        after_proposal(self);
    } else if (call->moved && state->step.s) {
        last_step_end(&state->step, n, call);
        if ((self->work = malloc(2 * n * sizeof(double)))) {
            decide(self);
        }
        free(self->work);
        last_step_free(&state->step);
    }
    if (plan->stage == STAGE_IN_USE && call->binding_changed && !call->changed && !factor(self)) {
        back_off(self);
    }
    const bool is_idle = plan->stage == STAGE_OFF || call->proposal;
    if (!is_idle && !state->step.s && evaluations(self) + 1 >= plan->due) {
        last_step_begin(&state->step, n, call);
    }
}

void probed_precondition(secant_context *context, const double *options, probed_state *state,
                         secant_preconditioning *call) {
    turn self = {context, options, state, &state->plan, call, state->plan.probes, NULL};
    state->matrix.n = context->n;
    state->matrix.pattern = &state->plan.pattern;
    if (call->resuming) {
        resume(&self);
        return;
    }
    if (state->plan.stage == STAGE_NEW) {
        begin(&self);
    }
    if (state->plan.stage != STAGE_OFF) {
        advance(&self);
    }
    if (state->plan.probes > 0) {
        context->host->trace(context, "probes", (double)state->plan.probes);
        context->host->trace(context, "probed_in_use", call->operations != 0);
    }
}

void probed_apply(probed_state *state, secant_operation operation, const double *v, double *out) {
    cholesky_apply(state->factored.factor, operation, v, out);
}

void probed_carry(secant_context *context, probed_state *state, secant_carrier *carrier) {
    uint8_t has_matrix = state->matrix.values != NULL;
    carrier->move(carrier, &state->plan, sizeof state->plan);
    carrier->move(carrier, &has_matrix, sizeof has_matrix);
    if (has_matrix && allocate_matrix(state, context->n)) {
        carrier->move(carrier, state->matrix.values,
                      hessian_value_count(&state->matrix) * sizeof(double));
    }
    last_step_carry(&state->step, context->n, carrier);
}

void probed_destroy(probed_state *state) {
    discard(state);
    last_step_free(&state->step);
}
