/* One call of the plugin, and what its decisions can do in it. */
#ifndef SECANT_PROBED_TURN_H
#define SECANT_PROBED_TURN_H

#include "probed.h"

typedef struct {
    secant_context *context;
    const double *options;
    probed_state *state;
    probed_plan *plan;
    secant_preconditioning *call;
    double *work; /* 2n, during a decision */
} turn;

static inline double turn_evaluations(const turn *self) { return (double)self->call->evaluations; }
static inline bool turn_has_bounds(const turn *self) { return self->call->binding != NULL; }

/* These take probes. They return false if they find nothing of use. */

/* Sets the plan's pattern. */
bool search_stencil(const turn *self);

/* Widens the pattern by what it misses at the edges. There must be no Hessian. */
void search_corners(const turn *self);

/* For a quadratic whose couplings are the same everywhere: the pattern and the Hessian from two
 * probes. The pattern may be set even if it fails. */
bool search_repeated_hessian(const turn *self);

/* The Hessian must agree with itself and with the last step. */
bool search_hessian(const turn *self);

/* The rest keep within spare_bytes and the option `flops`, and return false if they cannot. */

bool use_has_room_for_vectors(const turn *self);
bool use_make_matrix(const turn *self);
bool use_plan_factor(const turn *self);

/* Whether the run has made enough evaluations to pay for one more factorization. */
bool use_can_factor(const turn *self);

/* Makes the Hessian M, or else leaves none. It must have been planned for. */
bool use_as_factor(const turn *self);

/* Proposes the minimiser of the Hessian's quadratic model within the bounds, and leaves no M. */
bool use_as_model(const turn *self);

/* Withdraws M, and frees the Hessian. */
void use_nothing(const turn *self);

#endif
