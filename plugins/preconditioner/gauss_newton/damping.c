/* Finds the λ at which ‖Dp‖ is the radius, by Newton's method on 1/‖Dp‖. */
#include "marquardt.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_FACTORIZATIONS = 10 };

static const double SLACK = 0.1; /* the share by which ‖Dp‖ may miss the radius */

typedef struct {
    marquardt *self;
    cholesky *factor;
    const bool *binding;
    double *solved;       /* M⁻¹g */
    double length, slope; /* ‖DM⁻¹g‖ and gᵀM⁻¹g */
} damped_system;

static cholesky_status solve(damped_system *system) {
    marquardt *self = system->self;
    const cholesky_status status = marquardt_update_factor(self, system->factor, system->binding);
    if (status != CHOLESKY_DONE) {
        return status;
    }
    double *p = system->solved, square = 0;
    for (size_t i = 0; i < self->n; i++) {
        p[i] = system->binding && system->binding[i] ? 0 : self->g[i];
    }
    cholesky_apply(system->factor, SECANT_SOLVE, p, p);
    system->slope = 0;
    for (size_t i = 0; i < self->n; i++) {
        square += p[i] * marquardt_weight(self, i) * p[i];
        system->slope += p[i] * self->g[i];
    }
    system->length = sqrt(square);
    return status;
}

/* 1/‖Dp‖ is concave in λ, so after one step Newton's method rises to the root. */
static double next_damping(const damped_system *system, double wanted_length) {
    const marquardt *self = system->self;
    double *q = self->work + 2 * self->n, square = 0;
    for (size_t i = 0; i < self->n; i++) {
        q[i] = marquardt_weight(self, i) * system->solved[i] / system->length;
    }
    cholesky_apply(system->factor, SECANT_FACTOR_SOLVE_TRANSPOSED, q, q);
    for (size_t i = 0; i < self->n; i++) {
        square += q[i] * q[i];
    }
    const double next = self->now.damping + (system->length / wanted_length - 1) / square;
    return fmin(fmax(next, 0), 1 / DBL_EPSILON / DBL_EPSILON);
}

/* The model cannot take a sum of squares below 0, so c ≥ gᵀM⁻¹g/2f. That is close where a fit is
 * far from its answer, which is where trials say least about c. */
static void bound_multiple(const damped_system *system) {
    marquardt_numbers *now = &system->self->now;
    const double least = system->slope / (2 * now->f);
    if (isnormal(least)) {
        now->least_multiple = fmax(now->least_multiple, least);
    }
    if (now->multiple == 0) {
        now->multiple = isnormal(least) ? fabs(least) : 1;
    }
    now->multiple = fmax(now->multiple, now->least_multiple);
}

static cholesky_status fit_to_radius(damped_system *system) {
    marquardt_numbers *now = &system->self->now;
    for (int left = MOST_FACTORIZATIONS;; left--) {
        const cholesky_status status = solve(system);
        if (status != CHOLESKY_DONE) {
            return status;
        }
        bound_multiple(system);
        const double wanted = now->multiple * now->radius, excess = system->length / wanted - 1;
        if (left == 1 || !(system->length > 0) ||
            (excess <= SLACK && (excess >= -SLACK || now->damping == 0))) {
            return status;
        }
        now->damping = next_damping(system, wanted);
    }
}

/* The first radius is ‖Dx‖, and at x = 0 there is none. */
static void start(marquardt *self) {
    double square = 0;
    for (size_t i = 0; i < self->n; i++) {
        square += self->x[i] * self->longest[i] * self->x[i];
    }
    self->now.radius = square > 0 ? sqrt(square) : INFINITY;
    self->now.damping = 0;
}

static cholesky_status choose_damping(marquardt *self, cholesky *factor,
                                      secant_preconditioning *call) {
    damped_system system = {self, factor, call->binding, .solved = self->work};
    if (!call->trial && !self->now.has_proposed) {
        start(self);
    }
    self->now.f = call->f;
    const cholesky_status status = fit_to_radius(&system);
    if (status == CHOLESKY_DONE) {
        self->now.length = system.length / self->now.multiple;
        /* The pairs may lengthen the step, as far as the radius allows p. */
        const double reach = self->now.radius / self->now.length;
        call->zeta = self->now.multiple;
        call->reach = reach > 0 && reach < 1 - SLACK ? reach : fmax(reach, 1);
    }
    return status;
}

cholesky_status marquardt_factor(marquardt *self, cholesky *factor, const secant_context *context,
                                 secant_preconditioning *call) {
    memcpy(self->x, call->x, self->n * sizeof *self->x);
    memcpy(self->g, call->g, self->n * sizeof *self->g);
    if (call->binding_changed) {
        self->factored_damping = NAN;
    }
    const cholesky_status status = call->resuming
                                       ? marquardt_update_factor(self, factor, call->binding)
                                       : choose_damping(self, factor, call);
    if (status != CHOLESKY_DONE) {
        return status;
    }
    /* A failure is followed by the engine's own step, from which the engine can end the run. */
    const bool may_propose = call->resuming ? self->now.has_proposed : call->moved || call->trial;
    self->now.has_proposed =
        may_propose && call->binding && marquardt_search_box(self, factor, context, call->binding);
    call->proposal = self->now.has_proposed ? self->proposal : NULL;
    return marquardt_update_factor(self, factor, call->binding);
}
