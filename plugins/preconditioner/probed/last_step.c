#include "last_step.h"

#include "../../dot.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(last_step *self, size_t n) {
    if (!self->s && (self->s = malloc(2 * n * sizeof(double)))) {
        self->y = self->s + n;
    }
    return self->s != NULL;
}

void last_step_begin(last_step *self, size_t n, const secant_preconditioning *call) {
    if (make_room(self, n)) {
        memcpy(self->s, call->x, n * sizeof(double));
        memcpy(self->y, call->g, n * sizeof(double));
        self->f = call->f;
    }
}

/* The trapezoid rule is exact for a quadratic. */
void last_step_end(last_step *self, size_t n, const double *x, double f, const double *g) {
    double sy = 0, slope = 0;
    for (size_t i = 0; i < n; i++) {
        self->s[i] = x[i] - self->s[i];
        self->y[i] = g[i] - self->y[i];
        sy += self->s[i] * self->y[i];
        slope += self->s[i] * g[i];
    }
    const double error = fabs(f - self->f - (slope - sy / 2));
    const double rounding = sqrt((double)n) * DBL_EPSILON * fabs(f);
    self->sy = sy;
    self->is_quadratic = error < 1e-9 * sy + fmin(10 * rounding, 1e-6 * sy);
}

step_fit last_step_fit(const last_step *self, const hessian *matrix, double *work) {
    hessian_multiply(matrix, self->s, work);
    double shs = 0, error = 0, yy = 0;
    for (size_t i = 0; i < matrix->n; i++) {
        shs += self->s[i] * work[i];
        error += (work[i] - self->y[i]) * (work[i] - self->y[i]);
        yy += self->y[i] * self->y[i];
    }
    return (step_fit){shs / self->sy, sqrt(error / yy)};
}

static double room_downhill(const secant_context *context, size_t i, double x, double g) {
    const double *side = g > 0 ? context->lower : context->upper;
    return side ? fabs(side[i] - x) : INFINITY;
}

double last_step_share_of_corner(const last_step *self, const secant_context *context,
                                 const secant_preconditioning *call) {
    const double yy = dot(context->n, self->y, self->y);
    double by_step = 0, by_corner = 0;
    for (size_t i = 0; i < context->n; i++) {
        const double slope = fabs(call->g[i]);
        const double room = slope > 0 ? room_downhill(context, i, call->x[i], call->g[i]) : 0;
        by_step += slope * fmin(slope * self->sy / yy, room);
        by_corner += slope * room;
    }
    return by_corner > 0 ? by_step / by_corner : 1;
}

bool last_step_carry(last_step *self, size_t n, secant_carrier *carrier) {
    uint8_t has_begun = self->s != NULL;
    carrier->move(carrier, &has_begun, sizeof has_begun);
    if (has_begun && make_room(self, n)) {
        carrier->move(carrier, &self->f, sizeof self->f);
        carrier->move(carrier, self->s, 2 * n * sizeof(double));
    }
    return !has_begun || self->s;
}

void last_step_free(last_step *self) {
    free(self->s);
    *self = (last_step){0};
}
