/* A change of variables x = A(z − c), with A = PDQ: a permutation, a positive diagonal and a
 * rotation, each of which may be missing. The problem has x, and the method z. No function takes
 * one array for both its input and its output. */
#ifndef SECANT_TRANSFORM_VARIABLES_H
#define SECANT_TRANSFORM_VARIABLES_H

#include "support/box.h"
#include "transform/transform.h"

typedef struct variable_change variable_change;

/* `bounds` are those of x, and must outlive it. Returns NULL on failure. */
variable_change *variables_create(const problem_transform *transform, uint64_t seed, box bounds,
                                  secant_error *error);
void variables_destroy(variable_change *self);

/* The bounds of z. */
box variables_bounds(const variable_change *self);

/* From z to x, where a variable at a bound is exactly at its own; and from x to z. */
void variables_to_problem(const variable_change *self, const double *z, double *x);
void variables_to_method(const variable_change *self, const double *x, double *z);

/* Av, for a direction; and Aᵀg, for a gradient. */
void variables_map_direction(const variable_change *self, const double *v, double *av);
void variables_map_gradient(const variable_change *self, const double *g, double *mapped);

/* A⁻¹v and A⁻ᵀg, which undo those. */
void variables_unmap_direction(const variable_change *self, const double *av, double *v);
void variables_unmap_gradient(const variable_change *self, const double *mapped, double *g);

/* Without a rotation, A has one entry in each column: gives its row, and its value. */
size_t variables_column(const variable_change *self, size_t column, double *scale);
bool variables_are_rotated(const variable_change *self);

/* The diagonal of Aᵀdiag(d)A; with a rotation, its mean over all rotations. */
void variables_map_diagonal(const variable_change *self, const double *d, double *mapped);

#endif
