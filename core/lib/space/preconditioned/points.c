/* The points that a preconditioner sees, and those at which it has f evaluated. */
#include "space/private.h"

void space_show_to_preconditioner(space *self, secant_preconditioning *call) {
    const bool was_rejected = call->trial && !call->moved && isfinite(call->trial->f_new);
    call->x = self->iterate.x;
    call->g = self->iterate.g;
    call->gnorm = self->iterate.gnorm;
    call->rejected_x = was_rejected ? self->x_trial : NULL;
    call->rejected_g = was_rejected ? self->whole_g_trial : NULL;
    call->binding = (const bool *)self->span.masks.binding;
    call->binding_changed = self->span.masks.have_changed;
    self->span.masks.have_changed = false;
}

static bool is_in_box(const space *self, const double *x) {
    bool is_inside = true;
    for (size_t i = 0; i < self->n; i++) {
        is_inside &= isfinite(x[i]) && box_clamp(&self->bounds, i, x[i]) == x[i];
    }
    return is_inside;
}

bool space_propose_given(space *self, const double *x, double *g) {
    if (!is_in_box(self, x)) {
        return false;
    }
    candidate_interrupt(self, (space_candidate){x, g});
    return true;
}

bool space_propose_jump(space *self, const double *x) {
    if (!is_in_box(self, x)) {
        return false;
    }
    whole_propose_own(self, x);
    return true;
}

bool space_jump_is_finite(space *self) {
    return isfinite(
        comm_total(self->comm, self->plan.kernels->squared_norm(self->n, self->g_trial)));
}
