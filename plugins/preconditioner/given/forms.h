/* One function for each form in which M may be given. If `is_due`, it takes M at state->point. */
#ifndef SECANT_GIVEN_FORMS_H
#define SECANT_GIVEN_FORMS_H

#include "given.h"

void given_from_function(secant_context *context, given_state *state, secant_preconditioning *call,
                         bool is_due);
void given_from_matrix(secant_context *context, given_state *state, secant_preconditioning *call,
                       bool is_due);
void given_from_jacobian(secant_context *context, given_state *state, secant_preconditioning *call,
                         bool is_due);

void given_apply_function(const given_state *state, size_t n, secant_operation operation,
                          const double *v, double *out);

/* Makes state->factor suit state->matrix. Returns false if it has failed the run. */
bool given_plan(secant_context *context, given_state *state);

void given_carry_jacobian(secant_context *context, given_state *state, secant_carrier *carrier);

#endif
