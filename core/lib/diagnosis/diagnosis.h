/* Looks at the model of a step from outside the method, and changes nothing in the run: it gives
 * the keeper its snapshots, and adds the true curvature to the trace. */
#ifndef SECANT_DIAGNOSIS_DIAGNOSIS_H
#define SECANT_DIAGNOSIS_DIAGNOSIS_H

#include "model/model.h"

typedef struct diagnosis diagnosis;

/* NULL if the run wants none. Check memory->failed afterwards. */
diagnosis *diagnosis_create(arena *memory, run_state *run, history *pairs, model *of);

/* Call it when a step has been made, and before its trial is evaluated, so that the objective's
 * last call stays the run's own. `self` may be NULL. Returns false if the run has ended. */
bool diagnosis_observe(diagnosis *self);

/* Gives the keeper the model as it stands, for a run that will make no step with it. */
void diagnosis_show_next_model(diagnosis *self);

/* Adds to the message of a run that has ended what a preconditioner has kept from being shown. */
void diagnosis_remark(const diagnosis *self);

#endif
