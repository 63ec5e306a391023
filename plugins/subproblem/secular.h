/* The global minimiser of a diagonal model in a Euclidean ball. */
#ifndef SECANT_SUBPROBLEM_SECULAR_H
#define SECANT_SUBPROBLEM_SECULAR_H

#include "diagonal.h"

#include <float.h>

enum { MAX_NEWTON_STEPS = 100 };

/* The problem on the unit ball, with its eigenvalues raised to be at least 0. The unknown is the
 * further shift, not σ itself: close to the hard case, σ + λ would cancel to nothing. */
typedef struct {
    size_t k;
    double raised[MAX_DIMENSION], pull[MAX_DIMENSION]; /* pull = −g/Δ */
} unit_ball_problem;

/* Sets u(shift). Returns ‖u‖², and in `decline` half the rate at which that falls. */
static inline double shifted_step(const unit_ball_problem *problem, double shift, double *u,
                                  double *decline) {
    double square = 0;
    *decline = 0;
    for (size_t i = 0; i < problem->k; i++) {
        const double inverse = problem->pull[i] == 0 ? 0 : 1 / (problem->raised[i] + shift);
        u[i] = problem->pull[i] * inverse;
        square += u[i] * u[i];
        *decline += u[i] * u[i] * inverse;
    }
    return square;
}

/* Newton's method on 1/‖u‖ = 1, which rises to the root from any shift below it. It starts where
 * no single coordinate is outside the ball. Returns ‖u‖². */
static inline double find_shift(const unit_ball_problem *problem, double *shift, double *u) {
    *shift = 0;
    for (size_t i = 0; i < problem->k; i++) {
        const double least = fabs(problem->pull[i]) - problem->raised[i];
        *shift = least > *shift ? least : *shift;
    }
    double decline = 0;
    double square = shifted_step(problem, *shift, u, &decline);
    for (int i = 0; i < MAX_NEWTON_STEPS && square > 1 + 16 * DBL_EPSILON; i++) {
        *shift += (sqrt(square) - 1) * square / decline;
        square = shifted_step(problem, *shift, u, &decline);
    }
    return square;
}

/* Writes the minimiser to z, and returns its multiplier σ. */
static inline double solve_in_ball(size_t k, const double *lambda, const double *g, double radius,
                                   double *z) {
    size_t lowest = 0;
    for (size_t i = 1; i < k; i++) {
        lowest = lambda[i] < lambda[lowest] ? i : lowest;
    }
    const double raise = k > 0 && lambda[lowest] < 0 ? -lambda[lowest] : 0;
    unit_ball_problem problem;
    problem.k = k;
    for (size_t i = 0; i < k; i++) {
        problem.raised[i] = lambda[i] + raise;
        const double pull = -g[i] / radius;
        problem.pull[i] = fabs(pull) < 1e-300 ? 0 : pull; /* 1/pull must be finite */
    }
    double shift = 0;
    const double square = find_shift(&problem, &shift, z);
    if (raise > 0 && shift == 0 && square < 1) {
        z[lowest] = sqrt(1 - square); /* the hard case: g has no part along this eigenvector */
    }
    const double scale = square > 1 ? radius / sqrt(square) : radius;
    for (size_t i = 0; i < k; i++) {
        z[i] *= scale;
    }
    return raise + shift;
}

static inline void step_in_ball(const secant_model *model, double radius, secant_step *step) {
    step->sigma = solve_in_ball(model->dimension, model->lambda, model->g, radius, step->z);
    step->norm = secant_norm(model->dimension, step->z);
    step->decrease = secant_decrease(model, step->z);
}

#endif
