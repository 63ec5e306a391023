/* The store's columns as doubles, whichever precision they are kept in. These loops are for what a
 * run does seldom, and are not tuned. */
#ifndef SECANT_ENGINE_COLUMNS_H
#define SECANT_ENGINE_COLUMNS_H

#include "engine/store.h"

/* The unit of a vector of that norm: a power of two near it, or 1 in double precision. */
double column_unit_for(const pair_store *store, double norm);

/* The norm of a step or of a gradient, in the metric. */
double columns_norm(const pair_store *store, const double *vector, bool is_step);

/* Reads a column of S or Y, or the trial s. */
void column_read(const pair_store *store, size_t column, double *values);

/* For a single store. The first writes s = V·coefficients, with the weights, and returns this
 * rank's share of gᵀs. The second rounds that, as the trial s. */
double columns_combine(const pair_store *store, const double *coefficients, double *s);
void column_write_step(pair_store *store, const double *s, double norm);

#endif
