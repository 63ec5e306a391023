/* A problem on a chain, and a preconditioner for it with a bidiagonal factor. */
#ifndef SECANT_TESTS_PRECONDITIONED_H
#define SECANT_TESTS_PRECONDITIONED_H

#include <secant/registry.h>

/* The factor has no entry that joins variable BREAK to the one before, so ranks can split there. */
enum { CHAIN = 40, BREAK = 16 };

/* A stiff chain of springs with quartic anchors. With a `user`, it checks those upper bounds. */
double springs(size_t n, const double *x, double *g, void *user);

/* The same in the variables Rx. */
double springs_in_factor(size_t n, const double *z, double *g, void *user);

/* Of the fixed factor. */
void apply_factor(secant_operation operation, const double *v, double *out);

/* With upper bounds, of which some bind at the start and others at the end, if `in_box`. */
secant_task springs_task(double *x, bool in_box);

/* Registers the preconditioner `chain`, whose options are:
 * - operations: those that it offers;
 * - varies: M follows x, which it declares (1) or hides (2);
 * - from, until: the calls between which there is an M; it evaluates f before the first;
 * - flaw: its results are negated (1), NaN (2) or 0 (3).
 * Also an init `asking` and a rule `lengthening`, which make requests, and a rule `damping`. */
void add_preconditioned_plugins(void);

#endif
