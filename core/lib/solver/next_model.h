/* How secant_state_model asks a resumed run for its next model alone. */
#ifndef SECANT_SOLVER_NEXT_MODEL_H
#define SECANT_SOLVER_NEXT_MODEL_H

#include <stddef.h>

/* A run that is resumed with this objective gives its keeper that model, and makes no step. If a
 * plugin has it called, it sets the int that is its user. */
double resume_without_objective(size_t n, const double *x, double *g, void *was_called);

#endif
