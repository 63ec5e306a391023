#include "forms.h"

#include <stdlib.h>

static bool make_room(secant_context *context, given_state *state) {
    if (!state->point) {
        state->point = calloc(2 * context->n + 1, sizeof *state->point);
    }
    return state->point || context->host->fail(context, "out of memory");
}

/* Whether M is to be taken now. If so, state->point is where. */
static bool advance(secant_context *context, given_state *state,
                    const secant_preconditioning *call) {
    const int64_t every = call->given->is_fixed ? 0 : (int64_t)context->options[GIVEN_EVERY];
    if (state->point) {
        if (call->resuming) {
            return true;
        }
        if (!call->moved || every == 0 || ++state->age < every) {
            return false;
        }
    }
    if (!make_room(context, state)) {
        return false;
    }
    for (size_t i = 0; i < context->n; i++) {
        state->point[i] = call->x[i];
    }
    state->age = 0;
    return true;
}

void given_precondition(secant_context *context, given_state *state, secant_preconditioning *call) {
    state->source = call->given;
    const bool is_due = advance(context, state, call);
    if (!state->point) {
        return;
    }
    if (call->given->apply) {
        given_from_function(context, state, call, is_due);
    } else if (call->given->matrix) {
        given_from_matrix(context, state, call, is_due);
    } else {
        given_from_jacobian(context, state, call, is_due);
    }
}

void given_apply(secant_context *context, given_state *state, secant_operation operation,
                 const double *v, double *out) {
    if (state->source->apply) {
        given_apply_function(state, context->n, operation, v, out);
    } else {
        cholesky_apply(state->factor, operation, v, out);
    }
}

void given_carry(secant_context *context, given_state *state, secant_carrier *carrier) {
    /* The point of a fixed M does not matter, so a resumed run takes its own. */
    uint8_t has_point = state->point && !(state->source && state->source->is_fixed);
    carrier->move(carrier, &has_point, sizeof has_point);
    if (has_point && make_room(context, state)) {
        carrier->move(carrier, &state->age, sizeof state->age);
        carrier->move(carrier, state->point, context->n * sizeof *state->point);
    }
    given_carry_jacobian(context, state, carrier);
}

void given_destroy(given_state *state) {
    free(state->point);
    free(state->basis);
    cholesky_free(state->factor);
    marquardt_free(&state->fit);
}
