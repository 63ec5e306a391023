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

/* gᵀd; and Σ|gᵢdᵢ|, with each dᵢ cut short only by the bound ahead. */
double space_line_slope(space *self);
double space_line_descent(space *self);

/* Σ|gᵢ·(xᵢ − x₀ᵢ)|, with each length cut short by the bound ahead. */
double space_slope_over_run(space *self);

/* On the second line only the binding variables move, inwards. */
typedef enum { PROBE_DOWNHILL, PROBE_OFF_BOUNDS } probe_direction;

/* Makes x + t·d the candidate. Returns false if d = 0. */
bool space_propose_probe(space *self, probe_direction direction, double t);

typedef struct {
    double slope;
    double change; /* Σ|dᵢ·Δgᵢ|, which cannot cancel as the change of the slope can */
} probe_slopes;

/* Of the probe that has just been evaluated. */
probe_slopes space_probe_slopes(const space *self);

#endif
