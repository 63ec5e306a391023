/* An upper triangular R with RᵀR = c·AᵀA/N + the penalty. A has a column of ones first, if there is
 * an intercept, and then the features. */
#ifndef SECANT_REGRESSION_FACTOR_H
#define SECANT_REGRESSION_FACTOR_H

#include "../moments.h"

#include <secant/preconditioner.h>

/* A column depends on the earlier ones if they leave less than this share of the terms that cancel.
 * That covers numbers which were written with 15 digits. Its pivot must then be raised, since a
 * small one would send the weights far along a direction in which f is flat. */
static const double DEPENDENT_SHARE = 1e-14;

/* A column that is smaller counts as 0, since its inverse could overflow. */
static const double LEAST_SIZE = 1e-290;

typedef struct {
    const dataset *data;
    const moments *columns;
    size_t intercept, order; /* 1 or 0; and that plus the features */
    double root_c, root_l2;
    double *entries;        /* zeros at first, in the layout of the form */
    size_t first_dependent; /* the feature, from 1, that gram_build has found to be so; or 0 */
} design_factor;

static inline moments design_column(const design_factor *factor, size_t j) {
    return j < factor->intercept ? (moments){1, 0} : factor->columns[j - factor->intercept];
}

/* Each form has the count of its entries, fills them, and does a factor's operations in place. */

size_t gram_entries(size_t order);
void gram_build(design_factor *factor);
void gram_apply(const design_factor *factor, secant_operation operation, double *v);

/* As if the features were uncorrelated. */
size_t scales_entries(size_t order);
void scales_build(design_factor *factor);
void scales_apply(const design_factor *factor, secant_operation operation, double *v);

#endif
