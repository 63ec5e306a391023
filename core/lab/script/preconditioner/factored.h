/* A matrix that a Lua preconditioner returns. The plugin `given` checks and factors it, so Lua
 * needs no factorization of its own. */
#ifndef SECANT_SCRIPT_FACTORED_H
#define SECANT_SCRIPT_FACTORED_H

#include "script/preconditioner/matrix.h"

/* It starts as zero bytes. */
typedef struct {
    script_matrix matrix;
    int64_t age; /* in accepted steps */
    secant_preconditioner source;
    secant_context *callee;
} factored_matrix;

/* Makes M this matrix, and takes its memory; or, if it has none, keeps the one that it has. */
void factored_precondition(secant_context *context, factored_matrix *self, script_matrix *fresh,
                           secant_preconditioning *call);
void factored_apply(secant_context *context, const factored_matrix *self,
                    secant_operation operation, const double *v, double *out);
void factored_carry(secant_context *context, factored_matrix *self, secant_carrier *carrier);

/* It is then as it started. */
void factored_free(secant_context *context, factored_matrix *self);

#endif
