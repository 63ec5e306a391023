/* The least of the damped model in the box, by an active set: Newton steps on a face, each searched
 * along its projection. Where JᵀJ is ill-conditioned, one projected step gains almost nothing, and
 * to find the face by such steps would take an evaluation and a Jacobian for each. */
#include "marquardt.h"

#include <math.h>
#include <string.h>

enum { MOST_FACES = 30, MOST_HALVINGS = 20 };

typedef struct {
    marquardt *self;
    const double *lower, *upper; /* either may be NULL */
    double *point, *gradient;    /* z, and the model's gradient there */
    double *step;                /* Newton's, on the face */
    double *move, *product;      /* along its projection; and cM times that */
} search;

static double bound_ahead(const search *at, size_t i, double direction) {
    return direction < 0 ? (at->lower ? at->lower[i] : -INFINITY)
                         : (at->upper ? at->upper[i] : INFINITY);
}

/* The multiple of the step at which that variable meets its bound. */
static double breakpoint(const search *at, size_t i) {
    const double step = at->step[i];
    return step != 0 ? (bound_ahead(at, i, step) - at->point[i]) / step : INFINITY;
}

static double projected(const search *at, size_t i, double t) {
    const double step = at->step[i], bound = bound_ahead(at, i, step);
    const double moved = at->point[i] + t * step;
    return t >= breakpoint(at, i) ? bound : step < 0 ? fmax(moved, bound) : fmin(moved, bound);
}

/* Returns its first breakpoint. */
static double find_step(const search *at, cholesky *factor) {
    const marquardt *self = at->self;
    for (size_t i = 0; i < self->n; i++) {
        at->step[i] = self->fixed[i] ? 0 : -at->gradient[i] / self->now.multiple;
    }
    cholesky_apply(factor, SECANT_SOLVE, at->step, at->step);
    double first = INFINITY;
    for (size_t i = 0; i < self->n; i++) {
        first = fmin(first, breakpoint(at, i));
    }
    return first;
}

/* Sets `move` and `product`, and returns whether the model falls enough along them. */
static bool try_multiple(const search *at, double t) {
    const marquardt *self = at->self;
    for (size_t i = 0; i < self->n; i++) {
        at->move[i] = projected(at, i, t) - at->point[i];
    }
    normal_multiply(&self->normal, at->move, at->product);
    double slope = 0, curvature = 0;
    for (size_t i = 0; i < self->n; i++) {
        at->product[i] = self->now.multiple * (at->product[i] + self->shift[i] * at->move[i]);
        slope += at->gradient[i] * at->move[i];
        curvature += at->product[i] * at->move[i];
    }
    return curvature < -1.5 * slope;
}

/* Fixes the variables that the search has taken to a bound. */
static void advance(const search *at, double first_breakpoint) {
    double t = 1;
    for (int left = MOST_HALVINGS; !try_multiple(at, t) && t > first_breakpoint; left--) {
        t = left > 0 ? fmax(t / 2, first_breakpoint) : first_breakpoint;
    }
    for (size_t i = 0; i < at->self->n; i++) {
        at->self->fixed[i] |= t >= breakpoint(at, i);
        at->point[i] = projected(at, i, t);
        at->gradient[i] += at->product[i];
    }
}

/* Frees those that the model pulls inwards, and returns whether there were any. */
static bool release(const search *at) {
    bool any = false;
    for (size_t i = 0; i < at->self->n; i++) {
        const double pull = -at->gradient[i];
        if (at->self->fixed[i] && pull != 0 && bound_ahead(at, i, pull) != at->point[i]) {
            at->self->fixed[i] = false;
            any = true;
        }
    }
    return any;
}

static bool is_downhill(const search *at) {
    double slope = 0;
    for (size_t i = 0; i < at->self->n; i++) {
        slope += at->self->g[i] * (at->point[i] - at->self->x[i]);
    }
    return slope < 0 && isfinite(slope);
}

bool marquardt_search_box(marquardt *self, cholesky *factor, const secant_context *context,
                          const bool *binding) {
    const size_t n = self->n;
    const search at = {self,       context->lower, context->upper,     self->proposal,
                       self->work, self->work + n, self->work + 2 * n, self->work + 3 * n};
    memcpy(at.point, self->x, n * sizeof *at.point);
    memcpy(at.gradient, self->g, n * sizeof *at.gradient);
    memcpy(self->fixed, binding, n * sizeof *binding);
    double first = find_step(&at, factor);
    if (first >= 1) {
        return false;
    }
    const double ridge = self->now.ridge;
    for (int left = MOST_FACES; left > 0; left--) {
        advance(&at, first);
        self->factored_damping = NAN;
        if (left == 1 || (first >= 1 && !release(&at)) ||
            marquardt_update_factor(self, factor, self->fixed) != CHOLESKY_DONE) {
            break;
        }
        first = find_step(&at, factor);
    }
    self->now.ridge = ridge; /* so that a resumed run finds the same point */
    return is_downhill(&at);
}
