/* The search among all directions, for a fit with l2 = 0. */
#ifndef SECANT_REGRESSION_SEARCH_H
#define SECANT_REGRESSION_SEARCH_H

#include "../fit/objective.h"

/* It gives up after about a second's work, and does not begin if n is large. */
bool search_finds_separation(const regression *fit);

#endif
