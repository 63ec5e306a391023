/* The second-order test of the rule `careful`. A small gradient and a small recent fall say nothing
 * of a valley that the solver has not found. The Newton step does, and it is tried, so that only a
 * lower point can deny a success. */
#ifndef SECANT_STOPPING_NEWTON_H
#define SECANT_STOPPING_NEWTON_H

#include "stopping/settled.h"

/* It takes 2n² doubles and 4n³ operations. */
enum { NEWTON_MOST_VARIABLES = 500 };

typedef enum {
    NEWTON_UNSURE, /* the step is not negligible, but nothing lower was found; or the run ended */
    NEWTON_MINIMISER, /* the Hessian has no negative curvature, and the step is negligible */
    NEWTON_LOWER,     /* a lower point was found */
    NEWTON_BOTTOM     /* the same, and f was a parabola all the way to it */
} newton_verdict;

typedef struct {
    newton_verdict verdict;
    double f;                 /* at a better point, which is the last probe; or NaN */
    double gain;              /* for NEWTON_LOWER: the fall that was promised, or found */
    bool is_smooth, has_flat; /* as f tested along the directions */
} newton_finding;

/* With `polishes`, the step is tried even if it is negligible. */
newton_finding newton_test(const evidence *known, bool polishes);

#endif
