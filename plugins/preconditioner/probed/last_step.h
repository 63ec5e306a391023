/* The newest step, against which a measured Hessian is tested. */
#ifndef SECANT_PROBED_LAST_STEP_H
#define SECANT_PROBED_LAST_STEP_H

#include "hessian.h"

#include <secant/plugin.h>

/* From last_step_begin to last_step_end, s and y hold x and g. */
typedef struct {
    double *s, *y; /* or NULL */
    double f, sy;
    bool is_quadratic; /* f is so along the step, to rounding */
} last_step;

/* Without memory, s stays NULL. */
void last_step_begin(last_step *self, size_t n, const secant_preconditioning *call);
void last_step_end(last_step *self, size_t n, const double *x, double f, const double *g);

typedef struct {
    double curvature; /* sᵀHs/sᵀy */
    double error;     /* ‖Hs − y‖/‖y‖ */
} step_fit;

step_fit last_step_fit(const last_step *self, const hessian *matrix, double *work);

/* gᵀs for the projected step −g·sᵀy/yᵀy, as a share of that for the corner to which −g points. */
double last_step_share_of_corner(const last_step *self, const secant_context *context,
                                 const secant_preconditioning *call);

/* Returns false if memory runs out. */
bool last_step_carry(last_step *self, size_t n, secant_carrier *carrier);
void last_step_free(last_step *self);

#endif
