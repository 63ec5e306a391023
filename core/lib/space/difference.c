#include "space/difference.h"

#include "space/private.h"

#include <string.h>

/* A solver that gives no g asks for many products at one x, so the last gradient there is kept. */
struct difference_room {
    double *point, *behind;
    double *x, *g;
    bool has_g;
};

static bool reserve(space *self) {
    if (self->differences) {
        return true;
    }
    const size_t n = self->n;
    difference_room *room = arena_take(&self->memory, 1, sizeof *room);
    double *vectors = arena_doubles(&self->memory, 4 * n);
    if (self->memory.failed) {
        return false;
    }
    *room = (difference_room){vectors, vectors + n, vectors + 2 * n, vectors + 3 * n, false};
    self->differences = room;
    return true;
}

/* Returns whether any variable moves, on any rank. */
static bool place(space *self, hessian_product of, double h, bool ahead) {
    double *point = self->differences->point;
    bool moves = false;
    for (size_t i = 0; i < self->n; i++) {
        const double move = h * of.v[i];
        const double front = box_clamp(&self->bounds, i, of.x[i] + move);
        const double back = box_clamp(&self->bounds, i, of.x[i] - move);
        const bool goes_ahead =
            front == of.x[i] + move || fabs(front - of.x[i]) >= fabs(back - of.x[i]);
        point[i] = goes_ahead != ahead ? box_clamp(&self->bounds, i, of.x[i])
                   : ahead             ? front
                                       : back;
        moves |= goes_ahead == ahead && move != 0;
    }
    return comm_any(self->comm, moves);
}

static bool gradient_at_point(space *self, double *g, gradient_call call, void *user) {
    candidate_interrupt(self, (space_candidate){self->differences->point, g});
    return call(user);
}

/* The gradient at the back of the difference, or NULL if the run has ended. */
static const double *gradient_behind(space *self, hessian_product of, double h, gradient_call call,
                                     void *user) {
    difference_room *room = self->differences;
    const size_t bytes = self->n * sizeof(double);
    if (place(self, of, h, false)) {
        return gradient_at_point(self, room->behind, call, user) ? room->behind : NULL;
    }
    if (of.g || (room->has_g && memcmp(room->x, of.x, bytes) == 0)) {
        return of.g ? of.g : room->g;
    }
    memcpy(room->x, of.x, bytes);
    room->has_g = gradient_at_point(self, room->g, call, user);
    return room->has_g ? room->g : NULL;
}

/* The step has the usual length √ε(1 + ‖x‖), at which rounding and truncation balance. */
bool space_difference_product(space *self, hessian_product of, double epsilon, gradient_call call,
                              void *user) {
    if (!reserve(self)) {
        return false;
    }
    const double size = 1 + sqrt(space_dot(self, of.x, of.x));
    const double length = sqrt(space_dot(self, of.v, of.v));
    if (length == 0) {
        memset(of.hv, 0, self->n * sizeof *of.hv);
        return true;
    }
    const double h = sqrt(epsilon) * size / length;
    const double *behind = gradient_behind(self, of, h, call, user);
    place(self, of, h, true);
    if (behind && gradient_at_point(self, of.hv, call, user)) {
        for (size_t i = 0; i < self->n; i++) {
            of.hv[i] = (of.hv[i] - behind[i]) / h;
        }
    }
    return true;
}
