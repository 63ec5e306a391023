/* Looks at the model of a step from outside the method, and changes nothing in the run. */
#ifndef SECANT_DIAGNOSIS_DIAGNOSIS_H
#define SECANT_DIAGNOSIS_DIAGNOSIS_H

#include "model/model.h"

typedef struct diagnosis diagnosis;

/* NULL if the run wants none. Check memory->failed afterwards. */
diagnosis *diagnosis_create(arena *memory, run_state *run, history *pairs, model *of);

/* Call it when a step's trial has been evaluated, and is yet to be judged. `self` may be NULL.
 * Returns false if the run has ended. */
bool diagnosis_observe(diagnosis *self);

#endif
