/* M is the Hessian that f would have if every row's loss had the same curvature c: for each output,
 * c times the Gram matrix of the features and the intercept, plus the penalty. */
#ifndef SECANT_REGRESSION_PRECONDITIONER_H
#define SECANT_REGRESSION_PRECONDITIONER_H

#include "factor.h"

#include "../fit/objective.h"

#include <secant/plugin.h>

typedef enum { FORM_AUTO, FORM_GRAM, FORM_SCALES, FORM_NONE } preconditioner_form;

typedef struct {
    secant_preconditioner offer;
    secant_context *context;
    const regression *fit;
    preconditioner_form form;
    design_factor factor; /* made at the first use, so that only a method which takes it pays */
    double *work;         /* NULL until then */
} regression_preconditioner;

/* Sets context->preconditioner, unless the form is none, or is auto and M would mislead. */
void regression_offer(regression_preconditioner *own, secant_context *context,
                      const regression *fit, preconditioner_form form);

#endif
