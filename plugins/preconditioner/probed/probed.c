#include "turn.h"

#include <stdlib.h>

/* Probes pay only if log ‖g‖ falls by less than `fast` in an evaluation, and by less than `worth`
 * in as many as they take. Those of a quadratic pay sooner, since they solve it. */
static const struct { double fast, worth; } LIMITS[] = {[false] = {0.15, 1.5}, [true] = {0.4, 4}};

static const double MOST_BEND = 0.25;                /* beyond it a Hessian is stale at once */
static const double STALE_ERROR = 0.01;              /* of Hs, relative to y */
static const double FAST_WITH_M = 0.5;               /* a run at this pace needs no fresh Hessian */
static const double LEAST_GAIN = 3, FULL_GAIN = 1e4; /* of a proposal, as a factor in ‖g‖ */
static const double CORNER_SHARE = 0.9;              /* of the corner's slope */
static const double SHORT_WAIT = 5, LEAST_GAP = 10;  /* evaluations */

static double colours(const turn *self) { return (double)stencil_colours(&self->plan->pattern); }

static pace take_stock(const turn *self) {
    const pace recent = progress_since_mark(&self->plan->made, self->call);
    progress_mark(&self->plan->made, self->call);
    return recent;
}

static void give_up(const turn *self) {
    use_nothing(self);
    self->plan->stage = STAGE_OFF;
}

/* A pattern from one column is not trusted beyond its guess. */
static void wait_until(const turn *self, double due) {
    probed_plan *plan = self->plan;
    use_nothing(self);
    progress_mark(&plan->made, self->call);
    plan->stage = STAGE_WAITING;
    plan->due = due;
    plan->pattern.count = plan->is_guessed ? 0 : plan->pattern.count;
    plan->is_guessed = false;
}

static void wait_a_little(const turn *self) {
    wait_until(self, turn_evaluations(self) + SHORT_WAIT);
}

/* So the probes that come to nothing grow only as the logarithm of the run's length. */
static void back_off(const turn *self) { wait_until(self, 2 * turn_evaluations(self)); }

static bool propose(const turn *self) {
    if (!use_as_model(self)) {
        return false;
    }
    self->plan->stage = STAGE_PROPOSED;
    self->plan->gnorm_at_proposal = self->call->gnorm;
    return true;
}

/* M has the Hessian's own scale, so the next step is Newton's. */
static bool adopt(const turn *self) {
    if (!use_can_factor(self) || !use_as_factor(self)) {
        return false;
    }
    self->plan->stage = STAGE_IN_USE;
    self->plan->due = turn_evaluations(self) + self->plan->gap;
    self->call->drops_pairs = true;
    self->call->zeta = 1;
    return true;
}

/* A factor knows nothing of bounds, so with them the model must first find those that bind. */
static bool put_to_use(const turn *self) {
    if (turn_has_bounds(self)) {
        return propose(self) || adopt(self);
    }
    return use_can_factor(self) ? adopt(self) : propose(self);
}

static void measure(const turn *self) {
    if (!search_hessian(self) || !put_to_use(self)) {
        back_off(self);
    }
}

static void start_up(const turn *self) {
    self->plan->stage = STAGE_STARTING;
    self->plan->due = self->options[PROBED_AFTER] / 2;
}

/* With bounds, L-BFGS is slow even on an easy quadratic, since it must find those that bind. */
static void guess(const turn *self) {
    self->plan->is_guessed = true;
    if (search_repeated_hessian(self) && propose(self)) {
        return;
    }
    if (self->plan->pattern.count > 1) {
        wait_a_little(self);
    } else {
        give_up(self);
    }
}

static bool is_worth_measuring(const turn *self, pace recent) {
    return colours(self) <= turn_evaluations(self) &&
           recent.gnorm * colours(self) <= LIMITS[self->plan->is_quadratic].worth;
}

/* There is no M: would one pay for its probes? */
static void consider(const turn *self) {
    probed_plan *plan = self->plan;
    const pace recent = take_stock(self);
    plan->due = fmax(1.5 * turn_evaluations(self), self->options[PROBED_AFTER]);
    if (recent.bend > MOST_BEND || !(recent.gnorm <= LIMITS[plan->is_quadratic].fast)) {
        return;
    }
    if (plan->pattern.count == 0 && !search_stencil(self)) {
        give_up(self);
        return;
    }
    if (is_worth_measuring(self, recent) && !plan->has_corners && plan->pattern.count > 1) {
        plan->has_corners = true;
        search_corners(self);
    }
    if (!is_worth_measuring(self, recent)) {
        return;
    }
    plan->without = recent;
    plan->gap = fmax(LEAST_GAP, 2 * colours(self));
    if (use_make_matrix(self)) {
        measure(self);
    } else {
        give_up(self);
    }
}

/* M is in use: has it paid for its probes, and is it stale? */
static void review(const turn *self) {
    probed_plan *plan = self->plan;
    const pace recent = take_stock(self);
    const step_fit along = last_step_fit(&self->state->step, &self->state->matrix, self->work);
    plan->gap *= 2;
    plan->due = turn_evaluations(self) + plan->gap;
    if (!(recent.gnorm > plan->without.gnorm || recent.f > plan->without.f)) {
        back_off(self);
    } else if (along.error > STALE_ERROR && recent.gnorm < FAST_WITH_M && use_can_factor(self)) {
        measure(self);
    }
}

/* Proposals go on while they gain much. But a run whose quadratic is solved is likely to end. */
static void after_proposal(const turn *self) {
    probed_plan *plan = self->plan;
    const double gain = plan->gnorm_at_proposal / self->call->gnorm;
    if (plan->is_guessed && self->call->moved) {
        /* A guess comes before the run has learned any ζ. */
        self->call->zeta = hessian_largest_diagonal(&self->state->matrix);
    }
    if (plan->is_quadratic && !plan->proposal_is_cut && gain > FULL_GAIN) {
        plan->stage = STAGE_SOLVED;
        plan->due = turn_evaluations(self) + SHORT_WAIT;
    } else if ((gain > LEAST_GAIN && propose(self)) || (!plan->is_guessed && adopt(self))) {
        return;
    } else if (self->call->moved) {
        wait_a_little(self);
    } else {
        back_off(self);
    }
}

/* To keep the pairs would take a solve for each. */
static void follow_bounds(const turn *self) {
    if (use_can_factor(self) && use_as_factor(self)) {
        self->call->drops_pairs = true;
    } else {
        last_step_free(&self->state->step);
        back_off(self);
    }
}

/* The next step is then likely to end the run, at less cost than the probes. */
static bool nears_corner(const turn *self) {
    return self->call->moved &&
           last_step_share_of_corner(&self->state->step, self->context, self->call) > CORNER_SHARE;
}

static void decide(turn *self) {
    probed_plan *plan = self->plan;
    plan->is_quadratic &= self->state->step.is_quadratic;
    if (!(self->work = malloc(2 * self->context->n * sizeof(double)))) {
        give_up(self);
    } else if (plan->stage == STAGE_EARLY && plan->is_quadratic && !nears_corner(self)) {
        guess(self);
    } else if (plan->stage == STAGE_EARLY) {
        start_up(self);
    } else if (plan->stage == STAGE_STARTING) {
        wait_until(self, self->options[PROBED_AFTER]);
    } else if (plan->stage == STAGE_WAITING) {
        consider(self);
    } else if (plan->stage == STAGE_IN_USE) {
        review(self);
    } else if (!propose(self)) {
        back_off(self);
    }
    free(self->work);
}

/* A decision waits for a step, on which to test what it measures. */
static bool end_step(const turn *self) {
    const secant_preconditioning *call = self->call;
    last_step *step = &self->state->step;
    const size_t n = self->context->n;
    if (step->s && call->moved) {
        last_step_end(step, n, call->x, call->f, call->g);
        return true;
    }
    if (step->s && call->rejected_x && self->plan->stage == STAGE_EARLY) {
        last_step_end(step, n, call->rejected_x, call->trial->f_new, call->rejected_g);
        return true;
    }
    return false;
}

static void advance(turn *self, bool may_probe) {
    probed_plan *plan = self->plan;
    last_step *step = &self->state->step;
    const secant_preconditioning *call = self->call;
    progress_note(&plan->made, call);
    if (plan->stage == STAGE_PROPOSED) {
        after_proposal(self);
    } else if (may_probe && end_step(self)) {
        decide(self);
        last_step_free(step);
    }
    if (plan->stage == STAGE_IN_USE && call->binding_changed && !call->changed) {
        follow_bounds(self);
    }
    const bool is_idle = plan->stage == STAGE_OFF || plan->stage == STAGE_PROPOSED;
    const bool will_decide = may_probe || plan->stage == STAGE_EARLY;
    if (!is_idle && will_decide && !step->s && turn_evaluations(self) + 1 >= plan->due) {
        last_step_begin(step, self->context->n, call);
    }
}

static void begin(const turn *self) {
    self->plan->is_quadratic = true;
    if (self->call->has_ranks || !use_has_room_for_vectors(self) ||
        (double)self->context->n < self->options[PROBED_LEAST_N]) {
        self->plan->stage = STAGE_OFF;
    } else if (turn_has_bounds(self)) {
        self->plan->stage = STAGE_EARLY;
    } else {
        start_up(self);
    }
}

static void resume(const turn *self) {
    const probed_stage stage = self->plan->stage;
    self->call->operations = 0;
    if (stage == STAGE_PROPOSED) {
        use_as_model(self);
    }
    if (stage == STAGE_IN_USE && !(use_plan_factor(self) && use_as_factor(self))) {
        self->context->host->fail(self->context, "the saved Hessian cannot be factored");
    }
}

static void attach(probed_state *state, size_t n) {
    state->matrix.n = n;
    state->matrix.pattern = &state->plan.pattern;
}

void probed_precondition(secant_context *context, const double *options, probed_state *state,
                         secant_preconditioning *call, bool may_probe) {
    turn self = {context, options, state, &state->plan, call, NULL};
    attach(state, context->n);
    if (call->resuming) {
        resume(&self);
        return;
    }
    if (state->plan.stage == STAGE_NEW) {
        begin(&self);
    }
    if (state->plan.stage != STAGE_OFF) {
        advance(&self, may_probe);
    }
    if (state->plan.probes > 0) {
        context->host->trace(context, "probes", (double)state->plan.probes);
        context->host->trace(context, "probed_in_use", call->operations || call->proposal);
    }
}

void probed_apply(probed_state *state, secant_operation operation, const double *v, double *out) {
    cholesky_apply(state->factored.factor, operation, v, out);
}

void probed_carry(secant_context *context, probed_state *state, secant_carrier *carrier) {
    uint8_t has_matrix = state->matrix.values != NULL;
    attach(state, context->n);
    carrier->move(carrier, &state->plan, sizeof state->plan);
    carrier->move(carrier, &has_matrix, sizeof has_matrix);
    const size_t bytes = hessian_value_count(&state->matrix) * sizeof(double);
    const bool has_room = !has_matrix || hessian_allocate(&state->matrix);
    if (has_matrix && has_room) {
        carrier->move(carrier, state->matrix.values, bytes);
    }
    if (!has_room || !last_step_carry(&state->step, context->n, carrier)) {
        context->host->fail(context, "out of memory");
    }
}

void probed_destroy(probed_state *state) {
    free(state->matrix.values);
    free(state->proposal);
    shifted_free(&state->factored);
    last_step_free(&state->step);
}
