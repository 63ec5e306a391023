/* Long vectors that are no part of the run, so that nothing done with them can change it. They are
 * in the variables D^½x, and are 0 in those that are binding at the iterate. */
#ifndef SECANT_SPACE_DETACHED_H
#define SECANT_SPACE_DETACHED_H

#include "space/span.h"

typedef struct detached detached;

/* With room for that many rows. Check memory->failed afterwards. */
detached *detached_create(arena *memory, space *in, size_t rows);

/* Between these two, reductions leave those of the run as they would have been. The second ends
 * with one. Leave it out if the run has ended. */
void detached_begin(detached *self);
void detached_end(detached *self);

/* Rows. */

/* Makes the columns of V the first rows, each y with its weight. */
void detached_take_columns(detached *self, const double *weights);

/* The count × count inner products of the first rows. */
void detached_gram(detached *self, size_t count, double *gram);

/* Replaces the first `results` rows by combinations of the first `count`, whose coefficients are
 * the rows of that matrix. */
void detached_combine(detached *self, size_t count, size_t results, const double *coefficients);

/* Fills in a snapshot's n and long vectors, with the rows as its eigenvectors. `room` holds
 * (2·pairs + 1)·n numbers. */
void detached_show(const detached *self, double *room, secant_snapshot *snapshot);

/* A direction v, and the Hessian's product with it. */

/* Random signs on one of `parts` disjoint sets of variables, and 0 elsewhere. The sets cover all
 * variables, and seldom put neighbours together. The signs depend on the seed alone. */
typedef struct {
    uint64_t seed;
    size_t part, parts;
} sign_probe;

/* The first makes a row the direction. The second takes the part of a probe that is orthogonal to
 * the first `rank` rows, which must be orthonormal. Both return vᵀv. */
double detached_aim_along_row(detached *self, size_t row);
double detached_aim_along_probe(detached *self, sign_probe probe, size_t rank);

/* In the objective's own variables: the direction, and where its product is to be written. */
typedef struct {
    const double *v;
    double *hv;
} detached_operands;

detached_operands detached_show_direction(const detached *self);

typedef struct {
    double vhv, square, residual; /* vᵀHv, ‖Hv‖² and ‖Hv − λv‖² */
} direction_sums;

/* Takes in the product that has been written. */
direction_sums detached_measure_product(detached *self, double lambda);

/* Replaces a running sum by kept·sum + weight·Hv, and returns its square. */
double detached_tally(detached *self, double kept, double weight);

/* ‖w − g‖, for a gradient w that has been written in the product's place. It also adds up the
 * ranks' parts of *f. */
double detached_distance_to_gradient(detached *self, double *f);

#endif
