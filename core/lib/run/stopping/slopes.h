/* Sums over the iterate and its gradient, which take no evaluation. Near its end a run asks for
 * them in every iteration, so a team lets them ride on the reductions that it makes anyway. */
#ifndef SECANT_RUN_STOPPING_SLOPES_H
#define SECANT_RUN_STOPPING_SLOPES_H

#include "run/stopping/line.h"

probe_line slopes_line(run_state *run);

/* gᵀd, and Σ|gᵢdᵢ| with each dᵢ cut short only by the bound ahead. */
double probe_slope(run_state *run);
double probe_descent(run_state *run);

/* Σ|gᵢ·(xᵢ − x₀ᵢ)|, with each length cut short by the bound ahead. */
double slope_over_run(run_state *run);

/* Returns false only if no |xᵢ| is above that size. */
bool slopes_x_may_pass(run_state *run, double size);

/* For a team's trial point, before its reduction and after it: adds the sums that the rule has
 * asked for of late. The third forgets them, since the trial has been rejected. */
void slopes_foresee_sizes(run_state *run, const double *x, const double *g);
void slopes_foresee_slopes(run_state *run, const double *x, const double *g);
void slopes_forget(run_state *run);

#endif
