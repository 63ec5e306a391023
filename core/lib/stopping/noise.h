/* Measures the noise in f and in its slope, at the iterate. */
#ifndef SECANT_STOPPING_NOISE_H
#define SECANT_STOPPING_NOISE_H

#include "run/run.h"

/* Sets run->noise, for 7 to 12 evaluations unless that is of this iterate already. Returns false if
 * the run has ended. */
bool noise_measure(run_state *run);

/* The change in f that the measured noise or the format of f can explain. */
double noise_or_rounding(const run_state *run);

#endif
