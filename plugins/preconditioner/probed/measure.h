/* Columns of the Hessian, from forward differences of g at points within the bounds. */
#ifndef SECANT_PROBED_MEASURE_H
#define SECANT_PROBED_MEASURE_H

#include "hessian.h"

#include <secant/plugin.h>

typedef struct {
    const secant_context *context;
    secant_preconditioning *call;
    double relative_step; /* to the larger of |xᵢ| and the mean of |x| */
    double *x, *change;   /* room for n numbers each */
    int64_t *count;       /* of the probes */
} prober;

/* These return false if the run has ended, or if f or g is not finite at a probe. */

/* Takes one probe, of the first variable from `index` on that can move. It also returns false if
 * the column is not sparse. */
bool measure_column(const prober *self, size_t index, column *out);

/* Takes one probe, of all variables at once, and corrects the diagonal to agree with it. It also
 * returns false if an entry is then not positive. */
bool measure_diagonal(const prober *self, hessian *matrix);

/* Takes a probe for each colour. An entry off the diagonal is measured twice, and gets the mean.
 * `asymmetry` is the norm of the differences over that of the matrix, which a wrong pattern raises.
 * It stops, and returns false, once a free variable has shown negative curvature. */
bool measure_hessian(const prober *self, hessian *out, double *asymmetry);

#endif
