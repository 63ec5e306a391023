/* The checks of a problem's optional functions, hessp and true_f. */
#ifndef SECANT_CHECK_PRODUCTS_H
#define SECANT_CHECK_PRODUCTS_H

#include "check/examiner.h"

/* A start point often lies on a kink of g, as 0 does for max(x, 0)². There, a product that is not
 * that of differences is only noted. */
void examine_products(examiner *exam, const double *x, bool is_start);

/* Calls of hessp and true_f must change no later f or g, as they would by drawing from the
 * generator of its noise. The examiner's two runs must have had the same calls so far. */
void examine_side_effects(examiner *exam, const double *x);

#endif
