/* What the stopping rules measure of the iterate, and the points beside it that they evaluate.
 *
 * Probes lie on the line x + t·d. Each dᵢ is between a half and the whole of |xᵢ|, and points
 * downhill. So t is a relative change of x, and derivatives by t are in the units of f. Near a
 * bound dᵢ is shorter, so that both sides of the line lie in the box. */
#ifndef SECANT_SPACE_PROBES_H
#define SECANT_SPACE_PROBES_H

#include "space/space.h"

/* Tells which of the sums below will be asked for in most iterations, so that they can ride on a
 * trial's reduction: those along the line, and whether ‖g‖∞ is above a tolerance that is finite. */
void space_expect_tests(space *self, bool along_line, double tolerance);

/* Returns true only if ‖g‖∞ at the iterate is known to be above that tolerance. */
bool space_is_steep(const space *self);

/* The max-norms of x, of x₀, and of g; with bounds, of the projected gradient. */
double space_largest_x(space *self);
double space_largest_start(space *self);
double space_largest_gradient(space *self);

/* Returns false only if no |xᵢ| is above that size. */
bool space_x_may_pass(space *self, double size);

/* The least size of a variable over the greatest. A size is the greater of |xᵢ| and |xᵢ − x₀ᵢ|, and
 * counts only if g could still move that variable. */
double space_spread_of_sizes(space *self);

/* The least move of a variable that is not at a bound, over the greatest move. Each is relative to
 * the greater of |xᵢ| and |x₀ᵢ|. */
double space_spread_of_moves(space *self);

/* The fraction of Σ|gᵢ| that is from variables that have left x₀. Fixed ones do not count. */
double space_moved_fraction(space *self);

/* gᵀd; and Σ|gᵢdᵢ|, with each dᵢ cut short only by the bound ahead. */
double space_line_slope(space *self);
double space_line_descent(space *self);

/* Σ|gᵢ·(xᵢ − x₀ᵢ)|, with each length cut short by the bound ahead. */
double space_slope_over_run(space *self);

typedef enum {
    PROBE_DOWNHILL,
    PROBE_OFF_BOUNDS, /* only the binding variables move, inwards */
    PROBE_INWARDS,    /* each moves away from its nearer bound */
    PROBE_TO_ZERO /* dᵢ = −xᵢ, for those that are tiny beside the rest and that g sends to 0 */
} probe_direction;

/* Makes x + t·d the candidate. Returns false if d = 0. */
bool space_propose_probe(space *self, probe_direction direction, double t);

typedef struct {
    double slope;
    double change; /* Σ|dᵢ·Δgᵢ|, which cannot cancel as the change of the slope can */
} probe_slopes;

/* Of the probe that has just been evaluated. */
probe_slopes space_probe_slopes(const space *self);

/* Makes the iterate itself the candidate. */
void space_propose_iterate(space *self);

/* For a problem with few variables. The first gives every rank all entries of a vector; the last
 * of them is the gradient of the probe that has just been evaluated. The second makes a point of
 * the box the candidate, as a probe. */
typedef enum {
    WHOLE_X,
    WHOLE_G,
    WHOLE_START,
    WHOLE_LOWER,
    WHOLE_UPPER,
    WHOLE_PROBE_G
} whole_vector;

void space_gather(space *self, whole_vector which, double *whole);
void space_propose_whole(space *self, const double *whole);

#endif
