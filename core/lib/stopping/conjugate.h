/* Measures the Hessian H of a problem with few variables, as directions s that are conjugate under
 * it, and their y = Hs.
 *
 * This is the Gram–Schmidt process on the coordinate axes, in the inner product of H (Hestenes and
 * Stiefel, 1952), with a difference of gradients for each product. Differences along the axes would
 * lose every eigenvalue below their error times the largest. Here each is along its own direction,
 * and as long as that direction needs, so neither the units nor the condition number matter. */
#ifndef SECANT_STOPPING_CONJUGATE_H
#define SECANT_STOPPING_CONJUGATE_H

#include "stopping/settled.h"
#include "support/arena.h"

typedef struct {
    double *s, *y;
    double slope, curvature; /* gᵀs and sᵀy */
    bool is_rough; /* the errors of g exceed these, which come from values of f; y is of no use */
} conjugate_direction;

/* Its vectors are whole, and the same on every rank. */
typedef struct {
    run_state *run;
    box bounds;
    double *x, *g, f;
    double *size;     /* of each variable: the greater of |xᵢ| and its move in this run */
    double *safe;     /* how far each may be moved without care */
    double stiffness; /* the curvature along the probes' line */
    double height, least_error;
    size_t count;
    conjugate_direction *directions; /* those along which f is flat are left out */
    bool is_complete;                /* no other is */
    bool has_flat;
    bool is_smooth; /* along each, the values of f agree with the slopes */
    double *probed; /* the last direction, as it was evaluated */
    double *spare;
    double *way_back; /* along the flat ones, towards the point that is least for its sizes */
    double *point, *gradient; /* of the last evaluation */
    double *lowest, lowest_f; /* of all evaluations */
} conjugate_basis;

/* Sets x to the iterate. Returns false if the run has ended, or with memory->failed. */
bool conjugate_open(conjugate_basis *basis, const evidence *known, arena *memory);

/* Takes an evaluation for each variable that is free to move, and more where a direction is much
 * softer than its axis. Returns false if the run has ended. */
bool conjugate_measure(conjugate_basis *basis);

/* Evaluates f at x + t·s, moved into the box. Returns false if the run has ended. */
bool conjugate_evaluate(conjugate_basis *basis, const double *s, double t, double *f);

/* The largest t for which x + t·s is in the box; with `sign` −1, x − t·s. */
double conjugate_room(const conjugate_basis *basis, const double *s, double sign);

/* gᵀs, in which an infinite entry of g counts only if s moves its variable. */
double conjugate_slope(const conjugate_basis *basis, const double *g, const double *s);

/* The error in values of f near x, from the noise and from the rounding of f and of x. */
double conjugate_error(const conjugate_basis *basis);

#endif
