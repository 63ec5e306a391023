/* Products with the Hessian that no run counts. */
#ifndef SECANT_RUN_HESSIAN_H
#define SECANT_RUN_HESSIAN_H

#include "space/space.h"

enum { HESSIAN_WORK = 2 }; /* vectors of length n */

/* Writes the Hessian at x times v: the task's own, or else central differences of g within its
 * bounds. On several ranks all must call it, with their space; otherwise `in` may be NULL. */
void hessian_times(const secant_task *task, space *in, const double *x, const double *v, double *hv,
                   double *work);

#endif
