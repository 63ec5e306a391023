/* Products with the Hessian that no run counts. */
#ifndef SECANT_RUN_HESSIAN_H
#define SECANT_RUN_HESSIAN_H

#include "space/space.h"

enum { HESSIAN_WORK = 6 }; /* vectors of length n */

/* Writes the Hessian at x times v: the task's own, or else differences of g within its bounds.
 * Those take four calls of the objective, and more where the first step does not suit. They take
 * v as 0 in a fixed variable, and are NaN if g is not finite near x or the task is cancelled.
 * On several ranks all must call it, with their space; otherwise `in` may be NULL. */
void hessian_times(const secant_task *task, space *in, const double *x, const double *v, double *hv,
                   double *work);

#endif
