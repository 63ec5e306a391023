/* M as a matrix: it is checked, and factored over the free variables. */
#include "forms.h"

#include "../cholesky/matrix.h"

static const double SUM_ROUNDING = 1e-6; /* of a row of numbers that were single once */

static bool check(secant_context *context, const secant_matrix *matrix) {
    if (matrix->rows != context->n || matrix->columns != context->n) {
        return context->host->fail(
            context, "the preconditioner M is %zu by %zu, but %s %zu variables", matrix->rows,
            matrix->columns, context->whole_n > context->n ? "this rank has" : "there are",
            context->n);
    }
    matrix_fault fault;
    return (matrix_check_layout(matrix, &fault) && matrix_check_finite(matrix, &fault) &&
            matrix_check_symmetry(matrix, &fault)) ||
           context->host->fail(context, "the preconditioner M %s", fault.text);
}

bool given_plan(secant_context *context, given_state *state) {
    if (state->factor && cholesky_suits(state->factor, state->matrix)) {
        return true;
    }
    cholesky_free(state->factor);
    if (!(state->factor = cholesky_plan(state->matrix, CHOLESKY_FEWEST_FLOPS))) {
        return context->host->fail(context, "out of memory for the factor of the preconditioner M");
    }
    const double bytes = cholesky_cost_of(state->factor).bytes;
    return bytes <= context->options[GIVEN_BYTES] ||
           context->host->fail(context,
                               "the factor of the preconditioner M would take %.3g bytes; raise "
                               "preconditioner.bytes, or give a function that solves with M",
                               bytes);
}

static bool annuls_constants(const secant_matrix *matrix) {
    for (size_t i = 0; i < matrix->rows; i++) {
        const matrix_row row = matrix_row_at(matrix, i);
        double sum = 0, size = 0;
        for (size_t k = 0; k < row.count; k++) {
            sum += row.values[k];
            size += fabs(row.values[k]);
        }
        if (fabs(sum) > SUM_ROUNDING * size) {
            return false;
        }
    }
    return true;
}

static bool refuse(secant_context *context, const given_state *state, cholesky_outcome outcome) {
    const size_t variable = context->first + outcome.variable;
    if (outcome.status == CHOLESKY_NO_MEMORY) {
        return context->host->fail(context, "out of memory for the factor of the preconditioner M");
    }
    if (outcome.status == CHOLESKY_NOT_FINITE) {
        return context->host->fail(context, "the preconditioner M is not finite at x[%zu]",
                                   variable);
    }
    const double diagonal = matrix_entry(state->matrix, outcome.variable, outcome.variable);
    if (diagonal <= 0) {
        return context->host->fail(
            context, "the preconditioner M is not positive definite: its diagonal is %g at x[%zu]",
            diagonal, variable);
    }
    if (annuls_constants(state->matrix)) {
        return context->host->fail(context, "the preconditioner M is not positive definite: it is "
                                            "singular, as is a Laplacian with no "
                                            "fixed boundary; add a small multiple of the identity");
    }
    if (outcome.status == CHOLESKY_SINGULAR) {
        return context->host->fail(
            context,
            "the preconditioner M is not positive definite: its pivot at x[%zu] is "
            "0, so it is singular or indefinite",
            variable);
    }
    return context->host->fail(
        context, "the preconditioner M is not positive definite: its pivot at x[%zu] is negative%s",
        variable, state->source->is_fixed ? "" : "; give only the convex terms of a Hessian");
}

/* The host has ended a run in which no matrix comes. */
static bool take(secant_context *context, given_state *state) {
    state->matrix = state->source->matrix(context->n, state->point, state->source->user);
    return state->matrix && check(context, state->matrix);
}

static bool factor(secant_context *context, given_state *state, const bool *binding) {
    const cholesky_outcome outcome = cholesky_factor(state->factor, state->matrix, binding, NULL);
    return outcome.status == CHOLESKY_DONE || refuse(context, state, outcome);
}

void given_from_matrix(secant_context *context, given_state *state, secant_preconditioning *call,
                       bool is_due) {
    if (is_due ? !take(context, state) : !call->binding_changed) {
        return;
    }
    if (call->operations & SECANT_FACTOR && !call->resuming) {
        call->release(call);
    }
    call->operations = 0;
    call->changed = true;
    if ((!is_due || given_plan(context, state)) && factor(context, state, call->binding)) {
        const bool lasts = state->source->is_fixed || context->options[GIVEN_EVERY] == 0;
        const bool offers_factor = lasts && !call->binding && context->options[GIVEN_FACTOR] != 0;
        call->operations = SECANT_SOLVE | SECANT_MULTIPLY | (offers_factor ? SECANT_FACTOR : 0);
    }
}
