/* How fast a run has lately gone, and how near to a quadratic f has been along its way. */
#ifndef SECANT_PROBED_PROGRESS_H
#define SECANT_PROBED_PROGRESS_H

#include <secant/kinds.h>

typedef struct {
    double least_gnorm, bends;                     /* of the whole run */
    double evaluations, f, then_gnorm, then_bends; /* at the last mark */
} progress;

/* Each is for one evaluation. */
typedef struct {
    double f, gnorm; /* the fall of f, and that of the logarithm of the least ‖g‖ */
    double bend;     /* the relative change of f's curvature along a step, from 0 to 1 */
} pace;

/* Call it in each call of the plugin. `self` starts as zero bytes. */
void progress_note(progress *self, const secant_preconditioning *call);

void progress_mark(progress *self, const secant_preconditioning *call);
pace progress_since_mark(const progress *self, const secant_preconditioning *call);

#endif
