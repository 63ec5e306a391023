/* M from a Jacobian: J is checked, and JᵀJ is damped and factored over the free variables. */
#include "forms.h"

#include "../cholesky/matrix.h"

static bool check(secant_context *context, const secant_matrix *jacobian) {
    if (jacobian->columns != context->n || jacobian->rows == 0) {
        return context->host->fail(context,
                                   "the Jacobian is %zu by %zu, but must have a row for each "
                                   "residual, and a column for each of the %zu variables",
                                   jacobian->rows, jacobian->columns, context->n);
    }
    matrix_fault fault;
    return (matrix_check_layout(jacobian, &fault) && matrix_check_finite(jacobian, &fault)) ||
           context->host->fail(context, "the Jacobian %s", fault.text);
}

static bool form(secant_context *context, marquardt *fit, const secant_matrix *jacobian) {
    const normal_status status = normal_form(&fit->normal, jacobian, context->options[GIVEN_BYTES]);
    if (status == NORMAL_TOO_LARGE) {
        return context->host->fail(context,
                                   "JᵀJ would take more than preconditioner.bytes = %.3g; raise "
                                   "that, or %s",
                                   context->options[GIVEN_BYTES],
                                   jacobian->starts ? "leave J's longest rows out of it"
                                                    : "give the Jacobian as a sparse matrix");
    }
    if (status == NORMAL_NO_MEMORY) {
        return context->host->fail(context, "out of memory for JᵀJ");
    }
    const size_t column = marquardt_measure_columns(fit);
    return column == context->n ||
           context->host->fail(context, "JᵀJ overflows at x[%zu]; rescale that variable", column);
}

/* The host has ended a run in which no Jacobian comes. */
static bool take(secant_context *context, given_state *state) {
    const secant_matrix *jacobian =
        state->source->jacobian(context->n, state->point, state->source->user);
    state->matrix = &state->fit.normal.matrix;
    return jacobian && check(context, jacobian) && form(context, &state->fit, jacobian) &&
           given_plan(context, state);
}

static bool make_room(secant_context *context, marquardt *fit) {
    return marquardt_make_room(fit, context->n) || context->host->fail(context, "out of memory");
}

void given_from_jacobian(secant_context *context, given_state *state, secant_preconditioning *call,
                         bool is_due) {
    if (call->has_ranks) {
        context->host->fail(context, "a Jacobian cannot be shared between ranks; give each rank's "
                                     "block of JᵀJ as a matrix");
        return;
    }
    if (call->resuming && state->fit.n == 0) {
        context->host->fail(context, "the saved run had no Jacobian; use it as a warm start");
        return;
    }
    if (!make_room(context, &state->fit)) {
        return;
    }
    const bool pairs_help = marquardt_judge(&state->fit, call, context->run->pairs > 0);
    if (is_due && !take(context, state)) {
        return;
    }
    /* While J is old, only the pairs know what has changed. */
    call->drops_pairs = !pairs_help && state->age == 0 && (is_due || !call->moved);
    const cholesky_status status = marquardt_factor(&state->fit, state->factor, context, call);
    if (status != CHOLESKY_DONE) {
        context->host->fail(context, status == CHOLESKY_NO_MEMORY
                                         ? "out of memory for the factor of JᵀJ"
                                         : "JᵀJ overflows once it is damped; rescale the fit");
        return;
    }
    call->operations = SECANT_SOLVE | SECANT_MULTIPLY;
    call->changed = true;
}

void given_carry_jacobian(secant_context *context, given_state *state, secant_carrier *carrier) {
    marquardt *fit = &state->fit;
    uint8_t has_begun = fit->n > 0;
    carrier->move(carrier, &has_begun, sizeof has_begun);
    if (has_begun && make_room(context, fit)) {
        carrier->move(carrier, &fit->now, sizeof fit->now);
        carrier->move(carrier, fit->longest, context->n * sizeof *fit->longest);
    }
}
