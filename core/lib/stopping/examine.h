/* Finds out by probes what f is like around the iterate. */
#ifndef SECANT_STOPPING_EXAMINE_H
#define SECANT_STOPPING_EXAMINE_H

#include "stopping/probe.h"

typedef enum {
    GROUND_SMOOTH,
    GROUND_KINK,
    GROUND_EDGE,
    GROUND_WRONG_GRADIENT,
    GROUND_KINK_AT_ZERO
} ground_kind;

typedef struct {
    ground_kind ground;
    probe_result probe;
} examination;

/* Takes two evaluations where f is smooth and agrees with g. An error in the slope below
 * `negligible` is not held against g. Returns false if the run has ended. */
bool examine_iterate(run_state *run, double negligible, examination *found);

/* Looks for the kink that a term |xᵢ| has at 0. */
bool examine_zeros(run_state *run, examination *found);

/* Looks from much nearer at ground that seemed smooth, for what may have stopped the solver. */
bool examine_closely(run_state *run, examination *found);

/* Whether f falls off the bounds, though g says at both ends of the way that it rises. A wrong
 * gradient can hold variables there, where the other probes leave them. */
bool examine_refutes_bounds(run_state *run);

/* If the probe shows that x is at a maximum along its line, follows that line while f falls.
 * Returns the least f, which is that of the last probe; or NaN. */
double examine_descend_from_top(run_state *run, const probe_result *probe);

/* Whether f was a parabola over the probe's reach, as far as its noise shows. */
bool examine_is_quadratic(const run_state *run, const probe_result *probe);

#endif
