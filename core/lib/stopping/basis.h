/* What the Newton test knows of f near a point x, and the evaluations that it makes there. Its
 * vectors are whole, and the same on every rank. */
#ifndef SECANT_STOPPING_BASIS_H
#define SECANT_STOPPING_BASIS_H

#include "stopping/settled.h"
#include "support/arena.h"

/* A step s from x, and y = Hs for the Hessian H. */
typedef struct {
    double *s, *y;
    double slope, curvature; /* gᵀs and sᵀy */
    bool is_rough; /* the errors of g exceed those, which come from values of f; y is of no use */
} conjugate_direction;

typedef struct {
    run_state *run;
    box bounds;
    double *x, *g, f;
    double *size;             /* of each variable: the greater of |xᵢ| and its move in this run */
    double stiffness;         /* the curvature along the probes' line */
    double height;            /* of the run */
    double fall;              /* of the run */
    double least_error;       /* of f */
    double *point, *gradient; /* of the last evaluation */
    double *lowest, lowest_f; /* of all evaluations */

    /* conjugate_measure sets these. */
    size_t count;
    conjugate_direction *directions;
    bool has_flat;    /* f is flat along some direction, which is left out */
    bool *is_flat;    /* for that direction's variable, which a later measurement leaves fixed */
    bool is_blurred;  /* one that is all but flat was kept, and has stretched the later ones */
    bool is_complete; /* no other is left out */
    bool is_smooth;   /* the values of f fit a parabola along each */
    double *way_back; /* along the flat ones, towards the point that is least for the sizes */
    double *safe;     /* how far each variable may be moved without care */
    double *diagonal; /* of H, as far as the directions show it */
    double *probed;   /* the last direction, as it was evaluated */
    double *spare;
} conjugate_basis;

/* Sets x to the iterate. Returns false if the run has ended, or with memory->failed. */
bool basis_open(conjugate_basis *basis, const evidence *known, arena *memory);

/* Evaluates f at x + t·s, moved into the box; outside the domain it is infinite. Returns false if
 * the run has ended. */
bool basis_evaluate(conjugate_basis *basis, const double *s, double t, double *f);

/* The largest t for which x + t·s is in the box; with `sign` −1, x − t·s. */
double basis_room(const conjugate_basis *basis, const double *s, double sign);

/* gᵀs, in which an infinite entry of g counts only if s moves its variable. */
double basis_slope(const conjugate_basis *basis, const double *g, const double *s);

/* What a move by s adds to the error of f, and the error of a slope along it. Terms that cancel in
 * the move are still rounded one by one. */
double basis_error_of_move(const conjugate_basis *basis, const double *s);

/* The error in values of f near x: as measured, or else as the rounding of its terms suggests. */
double basis_error(const conjugate_basis *basis);

#endif
