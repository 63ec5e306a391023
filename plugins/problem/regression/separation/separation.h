/* Whether a fit has no minimiser, because f falls for ever along some direction. */
#ifndef SECANT_REGRESSION_SEPARATION_H
#define SECANT_REGRESSION_SEPARATION_H

#include "../fit/objective.h"

/* True only once such a direction has been checked against every row. x, a run's last iterate, is
 * tried as one. For want of time or memory, one that exists may not be found. */
bool separation_is_found(const regression *fit, const double *x);

#endif
