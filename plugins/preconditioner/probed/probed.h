/* Decides when to measure a banded or stencil Hessian, and whether to keep it as M. The plugins
 * `probed` and `auto` share this. docs/probing.md has the rules and their measurements. */
#ifndef SECANT_PROBED_H
#define SECANT_PROBED_H

#include "last_step.h"
#include "shifted.h"

#include <secant/plugin.h>

#include <math.h>

enum { PROBED_AFTER, PROBED_LEAST_N, PROBED_FLOPS, PROBED_STEP };

/* clang-format off */
#define PROBED_OPTIONS                                                                             \
    {"after", "Look for a stencil after this many evaluations, if progress is slow",               \
        SECANT_INTEGER, 20, 2, 1e9, NULL},                                                         \
    {"least_n", "Never probe a problem with fewer variables", SECANT_INTEGER, 200, 8, 1e18, NULL}, \
    {"flops", "A factorization may take this many flops a variable for each evaluation so far",    \
        SECANT_REAL, 200, 0, INFINITY, NULL},                                                      \
    {"step", "A probe moves xᵢ by this times the larger of |xᵢ| and the mean of |x|",              \
        SECANT_REAL, 1e-7, 1e-14, 1, NULL}
/* clang-format on */

typedef enum {
    STAGE_NEW,
    STAGE_EARLY,    /* with bounds: f may yet prove quadratic */
    STAGE_WAITING,  /* there is no M */
    STAGE_GUESSED,  /* a point is on trial, from a Hessian that repeats one column */
    STAGE_PROPOSED, /* a point is on trial, from a measured Hessian */
    STAGE_IN_USE,
    STAGE_OFF
} probed_stage;

/* Where a run stood. */
typedef struct {
    double evaluations, f, least_gnorm;
} milestone;

/* A run's progress for each evaluation: the fall of f, and that of the logarithm of the least ‖g‖.
 */
typedef struct {
    double f, gnorm;
} pace;

/* All that holds no pointer. */
typedef struct {
    probed_stage stage;
    int64_t probes;
    double due; /* the evaluations at which the next decision falls */
    double least_gnorm;
    milestone since; /* the last decision */
    pace without;    /* before M was adopted */
    double gap;
    bool is_quadratic;
    stencil pattern; /* its count is 0 until one has been found */
} probed_plan;

/* It starts as zero bytes. */
typedef struct {
    probed_plan plan;
    last_step step;
    hessian matrix;
    shifted factored;
    double *proposal;
} probed_state;

/* The functions of a plugin, whose PROBED_OPTIONS start at `options`. */
void probed_precondition(secant_context *context, const double *options, probed_state *state,
                         secant_preconditioning *call);
void probed_apply(probed_state *state, secant_operation operation, const double *v, double *out);
void probed_carry(secant_context *context, probed_state *state, secant_carrier *carrier);
void probed_destroy(probed_state *state);

#endif
