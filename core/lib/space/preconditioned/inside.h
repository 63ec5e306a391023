/* What the passes call when there is a preconditioner. */
#ifndef SECANT_SPACE_PRECONDITIONED_INSIDE_H
#define SECANT_SPACE_PRECONDITIONED_INSIDE_H

#include "linalg/small.h"
#include "space/private.h"

static inline bool has_operator(const space *self) { return self->m.form == FORM_OPERATOR; }
static inline bool has_factor(const space *self) { return self->m.form == FORM_FACTOR; }

static inline double total_dot(space *self, const double *u, const double *v) {
    return comm_total(self->comm, long_dot(self->n, u, v));
}

/* Here a vector of the cache is named by its number, since the trial's g is no column. */
static inline bool is_step_vector(const space *self, size_t vector) {
    return vector < self->span.slots;
}

static inline size_t vector_of_column(const space *self, size_t column) {
    return self->span.column_vectors[column];
}

static inline double *image_of(const space *self, size_t vector) {
    return self->m.images + vector * self->span.stride;
}

/* apply.c. It begins and ends with a reduction. If it has no result it copies v, so that the
 * numbers stay sane until the run has ended. */
void preconditioner_apply(space *self, secant_operation operation, const double *v, double *out);

/* With a factor: the trial point of the trial s; and a gradient in its variables, which returns the
 * square of the user's. */
void factor_place_trial(space *self);
double factor_take_gradient(space *self, const double *whole_g, double *g);

/* images.c */

/* The column has changed, and its image has not followed. */
static inline void image_forget(space *self, size_t column) {
    if (has_operator(self)) {
        self->m.is_fresh[vector_of_column(self, column)] = false;
    }
}

/* Makes it anew unless it is fresh. Without products with M, that of a step stays an estimate. */
const double *image_refresh(space *self, size_t vector);

/* Measures the products of that vector with the first `count` columns of its own kind, and with
 * itself, from its image alone. */
void images_measure_row(space *self, size_t vector, size_t columns);

/* As space_measure_wanted, space_measure_all and space_measure_step. */
void images_measure_wanted(space *self);
void images_measure_all(space *self);
void images_measure_step(space *self);

/* If the steps' products are estimates, makes those of the first columns a Gram matrix again. */
void images_reconcile(space *self, size_t columns);

/* M or the pairs have changed. Only each pair's two squares stay current, as estimates. */
void images_forget_all(space *self);

/* Replaces each column whose row is not NULL, as space_rewrite_pairs does, and measures nothing. */
void images_combine(space *self, const double *const *rows);

/* operator.c, whose functions stand for those of the same names in private.h and span.h. A step is
 * made in the trial s, or with bounds in g_trial. */
void operator_residual(space *self);
step_sums operator_step(space *self, const double *coefficients);
double operator_step_from_residual(space *self, double of_r, const double *of_s);
void operator_step_downhill(space *self, double t);
void operator_take_fraction(space *self, double fraction);

/* These follow the plain passes that place a step in the box and that make its pair, and correct
 * what depends on M. */
void operator_place_step(space *self, double fraction);
void operator_measure_pair(space *self);

#endif
