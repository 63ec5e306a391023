/* Measures the Hessian H of a problem with few variables, as directions s that are conjugate under
 * it, and their y = Hs.
 *
 * This is the Gram–Schmidt process on the coordinate axes, in the inner product of H (Hestenes and
 * Stiefel, 1952), with a difference of gradients for each product. Differences along the axes would
 * lose every eigenvalue below their error times the largest. Here each is along its own direction,
 * and as long as that direction needs, so neither the units nor the condition number matter. */
#ifndef SECANT_STOPPING_CONJUGATE_H
#define SECANT_STOPPING_CONJUGATE_H

#include "stopping/basis.h"

/* Takes an evaluation for each variable that is free to move, and more where a direction is much
 * softer than its axis. Returns false if the run has ended. */
bool conjugate_measure(conjugate_basis *basis);

#endif
