/* Performance and data profiles. A cost is positive, and INFINITY for a failure. */
#ifndef SECANT_ANALYSIS_PROFILE_H
#define SECANT_ANALYSIS_PROFILE_H

#include <stddef.h>

/* The least cost of each case among the methods; method m's costs start at costs[m * cases]. */
void profile_best(const double *costs, size_t methods, size_t cases, double *best);

/* The corners of one method's curve: from x[i] on, it has solved the share y[i] of all cases.
 * x is the cost over its case's unit: the best cost (Dolan and Moré), n + 1 (Moré and Wild), or
 * 1 if `units` is NULL. x and y need room for `cases`. Returns the number of corners. */
size_t profile_curve(const double *costs, const double *units, size_t cases, double *x, double *y);

#endif
