/* Turns a measured Hessian into M or into a point, within the budgets of memory and flops. */
#include "box.h"
#include "turn.h"

#include <stdlib.h>

/* A model is minimised in this many flops a variable at most, the time of some hundreds of
 * iterations. It is worth solving well only if it is f itself. */
static const double MODEL_FLOPS = 8e4, EXACT_TOLERANCE = 1e-6, ROUGH_TOLERANCE = 1e-3;

/* The last step, the work of a decision, and a proposal with its work. */
static double bytes_of_vectors(const turn *self) {
    return sizeof(double) * (2 + 2 + 1 + BOX_WORK_VECTORS) * (double)self->context->n;
}

bool use_has_room_for_vectors(const turn *self) {
    return bytes_of_vectors(self) <= self->context->spare_bytes;
}

static bool fits(const turn *self, double bytes) {
    const double of_values = sizeof(double) * (double)hessian_value_count(&self->state->matrix);
    return bytes_of_vectors(self) + of_values + bytes <= self->context->spare_bytes;
}

bool use_make_matrix(const turn *self) {
    return fits(self, 0) && hessian_allocate(&self->state->matrix);
}

bool use_plan_factor(const turn *self) {
    shifted *factored = &self->state->factored;
    const hessian *matrix = &self->state->matrix;
    if (factored->factor ||
        (fits(self, shifted_bytes_to_plan(matrix)) && shifted_plan(factored, matrix) &&
         fits(self, shifted_bytes(factored, matrix)))) {
        return true;
    }
    shifted_free(factored);
    return false;
}

bool use_can_factor(const turn *self) {
    const double allowed =
        self->options[PROBED_FLOPS] * (double)self->context->n * turn_evaluations(self);
    return use_plan_factor(self) &&
           self->plan->flops + shifted_flops(&self->state->factored) <= allowed;
}

static void withdraw(secant_preconditioning *call) {
    if (call->operations) {
        call->release(call);
        call->operations = 0;
        call->changed = true;
    }
}

bool use_as_factor(const turn *self) {
    probed_state *state = self->state;
    withdraw(self->call);
    if (!shifted_factor(&state->factored, &state->matrix, self->call->binding)) {
        return false;
    }
    self->plan->flops += self->call->resuming ? 0 : shifted_flops(&state->factored);
    self->call->operations = SECANT_SOLVE | SECANT_MULTIPLY | SECANT_FACTOR;
    self->call->changed = true;
    return true;
}

bool use_as_model(const turn *self) {
    probed_state *state = self->state;
    const secant_context *context = self->context;
    const box_problem problem = {.matrix = &state->matrix,
                                 .x = self->call->x,
                                 .g = self->call->g,
                                 .lower = context->lower,
                                 .upper = context->upper,
                                 .tolerance =
                                     self->plan->is_quadratic ? EXACT_TOLERANCE : ROUGH_TOLERANCE,
                                 .most_flops = MODEL_FLOPS * (double)context->n};
    state->proposal = state->proposal ? state->proposal : calloc(context->n, sizeof(double));
    const box_outcome outcome =
        state->proposal ? box_minimize(&problem, state->proposal) : BOX_FAILED;
    if (outcome == BOX_FAILED) {
        return false;
    }
    withdraw(self->call);
    self->plan->proposal_is_cut = outcome == BOX_CUT;
    self->call->proposal = state->proposal;
    return true;
}

void use_nothing(const turn *self) {
    probed_state *state = self->state;
    withdraw(self->call);
    free(state->matrix.values);
    free(state->proposal);
    state->matrix.values = state->proposal = NULL;
    shifted_free(&state->factored);
}
