/* The method of Levenberg and Marquardt, as a choice of M and ζ. For f = ½c‖r‖², M is JᵀJ + λD² and
 * ζ is c, where λ keeps the step p = −M⁻¹g/c within a radius on ‖Dp‖. D holds the largest lengths
 * that J's columns have had. Neither r nor c is given. */
#ifndef SECANT_GAUSS_NEWTON_MARQUARDT_H
#define SECANT_GAUSS_NEWTON_MARQUARDT_H

#include "../cholesky/cholesky.h"
#include "normal.h"

#include <secant/plugin.h>

typedef struct {
    double multiple;       /* c, as estimated; 0 before the start */
    double least_multiple; /* the largest lower bound on c that no trial has refuted */
    double radius;
    double damping; /* λ */
    double ridge; /* M also has this share of JᵀJ's diagonal, so that rounding leaves it definite */
    double length; /* ‖Dp‖ */
    double f;      /* where the last trial began */
    /* Each is 0 or 1, in a type that leaves no padding in a saved state. */
    uint32_t is_slow;      /* the last accepted step gained little of f */
    uint32_t has_proposed; /* a point, in place of the engine's step */
} marquardt_numbers;

/* It starts as zero bytes. */
typedef struct {
    size_t n;
    marquardt_numbers now;
    normal_matrix normal;
    double *longest;  /* D², with 0 for a column that has always been 0 */
    double *diagonal; /* of JᵀJ */
    double *x, *g;    /* where the last trial began */
    double *shift;    /* M − JᵀJ, which is diagonal */
    double *proposal;
    bool *fixed; /* in the search for that */
    double *work;
    double factored_damping; /* the λ of the factor, or NaN if it is out of date */
} marquardt;

bool marquardt_make_room(marquardt *self, size_t n);
void marquardt_free(marquardt *self);

/* After a new `normal`. Returns a column whose squared length has overflowed, or else n. */
size_t marquardt_measure_columns(marquardt *self);

/* Sets c and the radius from the last trial or proposal, if any, while `normal` is still that of
 * its step. Returns whether the pairs will do the next step good. */
bool marquardt_judge(marquardt *self, const secant_preconditioning *call, bool had_pairs);

/* Chooses λ, unless the run is resuming, and factors M. The plan must suit `normal`. If the step
 * leaves the box, it proposes a point instead. */
cholesky_status marquardt_factor(marquardt *self, cholesky *factor, const secant_context *context,
                                 secant_preconditioning *call);

/* Factors M at the present λ, without the `fixed` variables, unless that has been done. */
cholesky_status marquardt_update_factor(marquardt *self, cholesky *factor, const bool *fixed);

/* Needs the factor without the binding variables, and may leave it out of date. Returns whether the
 * step leaves the box, and `proposal` holds a better point. */
bool marquardt_search_box(marquardt *self, cholesky *factor, const secant_context *context,
                          const bool *binding);

/* Dᵢ². A variable that has moved no residual yet has no scale of its own. */
static inline double marquardt_weight(const marquardt *self, size_t i) {
    return self->longest[i] > 0 ? self->longest[i] : 1;
}

#endif
