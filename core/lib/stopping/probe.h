/* Evaluations beside the iterate, on the line of space/probes.h, which show what its gradient is
 * worth. */
#ifndef SECANT_STOPPING_PROBE_H
#define SECANT_STOPPING_PROBE_H

#include "run/run.h"
#include "space/probes.h"

typedef struct {
    double f, slope, change; /* the last two are those of probe_slopes */
} probe_sample;

/* f on both sides of the iterate. */
typedef struct {
    double reach; /* their t */
    probe_sample ahead;
    double descent;   /* space_line_descent */
    double mean;      /* of the slopes on the two sides */
    double rise;      /* of the slope, from side to side */
    double bend;      /* how far the three slopes are from a straight line */
    double curvature; /* on the side where it is less, as a kink inflates the other */
    /* What the values of f give, less what g gives: for the slope, and for half the rise. The first
     * is not finite if a side is outside the domain. */
    double slope_error, rise_error;
} probe_result;

/* These return false if the run has ended. The first evaluates the space's candidate; a probe
 * leaves the run's last evaluation for the call at the answer. */
bool probe_evaluate(run_state *run, double *f);
bool probe_at(run_state *run, double t, probe_sample *taken);
bool probe_sides(run_state *run, double reach, probe_result *found);

/* On any line. If no variable moves along it, there is no evaluation, and the slope is 0. */
bool probe_along(run_state *run, probe_direction direction, double t, probe_sample *taken);

#endif
