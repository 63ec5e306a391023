/* M as a function. With bounds, a step needs the inverse of M's part over the free variables. For a
 * factor R that is R⁻¹(I − QQᵀ)R⁻ᵀ, where Q is an orthonormal basis of the binding variables'
 * columns of R⁻ᵀ. Without Q, the free part of M⁻¹ stands in for it. */
#include "../../dot.h"
#include "forms.h"

#include <stdlib.h>
#include <string.h>

/* Q takes a solve for each of its k columns, and 4nk² flops, whenever the binding set changes. */
enum { MOST_VARIABLES = 2000 };
static const double MOST_FLOPS = 4e8;

static void call_source(const given_state *state, size_t n, secant_operation operation,
                        const double *v, double *out) {
    state->source->apply(n, state->point, operation, v, out, state->source->user);
}

/* The second pass removes what rounding has left of the first. */
static void orthogonalize(const given_state *state, size_t n, double *v) {
    for (size_t k = 0; k < 2 * state->basis_count; k++) {
        const double *q = state->basis + k % state->basis_count * n;
        const double along = dot(n, q, v);
        for (size_t i = 0; i < n; i++) {
            v[i] -= along * q[i];
        }
    }
}

static void add_column(given_state *state, size_t n, size_t variable) {
    double *unit = memset(state->point + n, 0, n * sizeof *unit);
    double *q = state->basis + state->basis_count * n;
    unit[variable] = 1;
    call_source(state, n, SECANT_FACTOR_SOLVE_TRANSPOSED, unit, q);
    orthogonalize(state, n, q);
    const double norm = sqrt(dot(n, q, q));
    for (size_t i = 0; i < n; i++) {
        q[i] /= norm;
    }
    state->basis_count++;
}

/* Leaves none if it would cost too much. */
static void make_basis(secant_context *context, given_state *state, const bool *binding) {
    const size_t n = context->n;
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        count += binding[i];
    }
    free(state->basis);
    state->basis = NULL;
    state->basis_count = 0;
    if (n > MOST_VARIABLES || 4 * (double)(n * count * count) > MOST_FLOPS) {
        return;
    }
    if (!(state->basis = calloc(n * count + 1, sizeof *state->basis))) {
        context->host->fail(context, "out of memory");
        return;
    }
    for (size_t i = 0; i < n; i++) {
        if (binding[i]) {
            add_column(state, n, i);
        }
    }
}

/* A function that may change its M unseen would spoil Q, and pairs kept in a factor's variables. Mv
 * is offered only where it inverts the solve. */
void given_from_function(secant_context *context, given_state *state, secant_preconditioning *call,
                         bool is_due) {
    const int own = call->given->operations;
    const int factor =
        call->given->is_fixed && context->options[GIVEN_FACTOR] != 0 ? own & SECANT_FACTOR : 0;
    if (!call->binding) {
        call->operations = SECANT_SOLVE | (own & SECANT_MULTIPLY) | factor;
        return;
    }
    if (factor && !call->has_ranks && (is_due || call->binding_changed)) {
        make_basis(context, state, call->binding);
    }
    call->operations = SECANT_SOLVE | (state->basis ? own & SECANT_MULTIPLY : 0);
}

void given_apply_function(const given_state *state, size_t n, secant_operation operation,
                          const double *v, double *out) {
    const bool is_restricted = operation == SECANT_SOLVE && state->basis_count > 0;
    if (state->source->operations & (int)operation && !is_restricted) {
        call_source(state, n, operation, v, out);
        return;
    }
    double *half = state->point + n;
    call_source(state, n, SECANT_FACTOR_SOLVE_TRANSPOSED, v, half);
    orthogonalize(state, n, half);
    call_source(state, n, SECANT_FACTOR_SOLVE, half, out);
}
