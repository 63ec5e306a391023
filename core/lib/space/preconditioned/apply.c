/* Calls the preconditioner, and tests what it returns. */
#include "linalg/rounding.h"
#include "space/preconditioned/inside.h"

#include <string.h>

enum { SUM_UNANSWERED, SUM_NOT_FINITE, SUM_POSITIVE, RESULT_SUMS };

static void clear_binding(const space *self, const double *from, double *to) {
    const uint8_t *binding = self->m.binding;
    for (size_t i = 0; i < self->n; i++) {
        to[i] = binding[i] ? 0 : from[i];
    }
}

static bool is_symmetric(secant_operation operation) {
    return operation == SECANT_SOLVE || operation == SECANT_MULTIPLY;
}

static const char *flaw_of(secant_operation operation, double square, const double *sums) {
    if (sums[SUM_NOT_FINITE] != 0) {
        return operation == SECANT_SOLVE      ? "M⁻¹v is not finite"
               : operation == SECANT_MULTIPLY ? "Mv is not finite"
                                              : "its factor gives a vector that is not finite";
    }
    if (sums[SUM_POSITIVE] < 0 || (sums[SUM_POSITIVE] == 0 && square > UNDERFLOWING_SQUARE)) {
        return operation == SECANT_SOLVE ? "M is not positive definite: vᵀM⁻¹v ≤ 0 for some v"
               : operation == SECANT_MULTIPLY
                   ? "M is not positive definite: vᵀMv ≤ 0 for some v"
                   : "M is not positive definite: its factor is singular";
    }
    return NULL;
}

/* The ranks have just reduced, and may wait for each other in the call. */
static bool call(space *self, secant_operation operation, const double *v, double square,
                 double *out) {
    const preconditioner_calls *calls = &self->m.calls;
    double sums[RESULT_SUMS] = {0};
    sums[SUM_UNANSWERED] = self->room.news.health != RANKS_IN_STEP ||
                           !calls->apply(calls->user, operation, v, out, self->m.is_aside);
    if (self->m.binding) {
        clear_binding(self, out, out);
    }
    size_t flawed = 0;
    for (size_t i = 0; i < self->n; i++) {
        flawed += !(fabs(out[i]) <= DBL_MAX);
    }
    sums[SUM_NOT_FINITE] = (double)flawed;
    sums[SUM_POSITIVE] = long_dot(self->n, is_symmetric(operation) ? v : out, out);
    comm_sum(self->comm, sums, RESULT_SUMS);
    if (sums[SUM_UNANSWERED] > 0 || self->room.news.health != RANKS_IN_STEP) {
        return false;
    }
    const char *flaw = flaw_of(operation, square, sums);
    if (flaw) {
        calls->refuse(calls->user, flaw);
    }
    return !flaw;
}

/* A vector that is 0, or not finite, is its own result. */
void preconditioner_apply(space *self, secant_operation operation, const double *v, double *out) {
    if (self->m.binding) {
        clear_binding(self, v, self->m.free_part);
        v = self->m.free_part;
    }
    const double square = total_dot(self, v, v);
    const bool is_plain = !(square > 0 && isfinite(square));
    if (is_plain || !call(self, operation, v, square, out)) {
        memcpy(out, v, self->n * sizeof *v);
        self->m.has_failed |= !is_plain;
    }
}

void factor_place_trial(space *self) {
    space_export_column(self, trial_s_column(&self->span), self->m.work);
    preconditioner_apply(self, SECANT_FACTOR_SOLVE, self->m.work, self->x_trial);
    small_add(self->n, self->x_trial, 1, self->x);
}

double factor_take_gradient(space *self, const double *whole_g, double *g) {
    double square = self->plan.kernels->squared_norm(self->n, whole_g);
    comm_defer_sum(self->comm, &square, 1);
    preconditioner_apply(self, SECANT_FACTOR_SOLVE_TRANSPOSED, whole_g, g);
    return square;
}
