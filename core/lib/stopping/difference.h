/* One difference of the gradient along a direction, checked against the values of f. */
#ifndef SECANT_STOPPING_DIFFERENCE_H
#define SECANT_STOPPING_DIFFERENCE_H

#include "stopping/basis.h"

typedef struct {
    bool by_values; /* in: whether to take every earlier direction for rough */
    double f;       /* at x + s; if it is not finite, nothing else is set */
    bool fits; /* whether the values of f fit a parabola with the direction's slope and curvature */
    double removed; /* the curvature of the parts that were along earlier directions */
} difference;

/* Evaluates x + s, which must be in the box, and fills in the direction. It then takes out of it
 * what is not conjugate to the basis. Returns false if the run has ended. */
bool difference_take(conjugate_basis *basis, conjugate_direction *d, difference *found);

#endif
