/* Measures the noise in f and in its slope, at the iterate. */
#ifndef SECANT_STOPPING_NOISE_H
#define SECANT_STOPPING_NOISE_H

#include "run/run.h"

/* Sets run->noise, for 7 to 12 evaluations unless that is of this iterate already. Returns false if
 * the run has ended. */
bool noise_measure(run_state *run);
bool noise_is_current(const run_state *run);

/* A term that is added to a large offset rounds in steps that close points miss, while other terms
 * make f respond. This looks for such noise, once at an iterate, and returns whether it has raised
 * run->noise. */
bool noise_is_from_offsets(run_state *run);

/* Near a minimiser at 0, an f such as cosh(x) − 1 rounds on a scale that is far wider than x. This
 * looks for such noise, large beside the run's height, and returns whether it has raised
 * run->noise.
 */
bool noise_is_from_cancellation(run_state *run, double height);

/* That of the format in which f seems to be computed. */
double noise_epsilon(const run_state *run);

/* The change in f that the measured noise or the format of f can explain. */
double noise_or_rounding(const run_state *run);

#endif
