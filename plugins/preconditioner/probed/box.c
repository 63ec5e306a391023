#include "box.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t n;
    double *step;         /* p */
    double *ahead;        /* p, extrapolated */
    double *product;      /* H times that */
    double *inverse_sums; /* the step lengths, which cannot overshoot */
    double *least, *most; /* the bounds on p */
} iteration;

typedef struct {
    double residual; /* the squared length of the projected gradient step */
    double uphill;   /* above 0 if the momentum works against that step */
} sweep;

static double clamp(double value, double least, double most) {
    const double raised = value < least ? least : value;
    return raised > most ? most : raised;
}

static sweep advance(const iteration *self, const double *g, double momentum) {
    sweep made = {0};
    for (size_t i = 0; i < self->n; i++) {
        const double slope = g[i] + self->product[i], length = self->inverse_sums[i];
        const double next = clamp(self->ahead[i] - length * slope, self->least[i], self->most[i]);
        const double descent = next - self->ahead[i], move = next - self->step[i];
        made.residual += descent * descent / length;
        made.uphill -= descent * move / length;
        self->step[i] = next;
        self->ahead[i] = next + momentum * move;
    }
    return made;
}

/* The momentum starts again whenever it leads uphill, so the condition number need not be known. */
static box_outcome iterate(const iteration *self, const box_problem *problem) {
    const double flops = 4 * (double)hessian_value_count(problem->matrix) + 12 * (double)self->n;
    const size_t limit = (size_t)fmin(problem->most_flops / flops, 1e9);
    double first = 0, age = 0;
    for (size_t k = 0; k < limit; k++) {
        hessian_multiply(problem->matrix, self->ahead, self->product);
        const sweep made = advance(self, problem->g, age / (age + 3));
        first = k == 0 ? made.residual : first;
        if (!(made.residual > problem->tolerance * problem->tolerance * first)) {
            return BOX_SOLVED;
        }
        age = made.uphill > 0 ? 0 : age + 1;
    }
    return BOX_CUT;
}

static bool is_convex_descent(const iteration *self, const box_problem *problem) {
    hessian_multiply(problem->matrix, self->step, self->product);
    double slope = 0, curvature = 0;
    for (size_t i = 0; i < self->n; i++) {
        slope += problem->g[i] * self->step[i];
        curvature += self->product[i] * self->step[i];
    }
    return curvature > 0 && isfinite(slope) && slope + curvature / 2 < 0;
}

static double bound_at(const double *bounds, size_t i, double otherwise) {
    return bounds ? bounds[i] : otherwise;
}

box_outcome box_minimize(const box_problem *problem, double *point) {
    const size_t n = problem->matrix->n;
    double *work = calloc(BOX_WORK_VECTORS * n, sizeof *work);
    if (!work) {
        return BOX_FAILED;
    }
    const iteration self = {n, work, work + n, point, work + 2 * n, work + 3 * n, work + 4 * n};
    hessian_row_sums(problem->matrix, self.inverse_sums);
    for (size_t i = 0; i < n; i++) {
        self.inverse_sums[i] = 1 / self.inverse_sums[i];
        self.least[i] = bound_at(problem->lower, i, -INFINITY) - problem->x[i];
        self.most[i] = bound_at(problem->upper, i, INFINITY) - problem->x[i];
    }
    const box_outcome outcome = iterate(&self, problem);
    const bool is_lower = is_convex_descent(&self, problem);
    /* x + (l − x) need not round to l. */
    for (size_t i = 0; i < n; i++) {
        const double lower = bound_at(problem->lower, i, -INFINITY), p = self.step[i];
        const double upper = bound_at(problem->upper, i, INFINITY);
        point[i] = p == self.least[i]  ? lower
                   : p == self.most[i] ? upper
                                       : clamp(problem->x[i] + p, lower, upper);
    }
    free(work);
    return is_lower ? outcome : BOX_FAILED;
}
