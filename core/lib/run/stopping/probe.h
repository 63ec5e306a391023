/* Evaluations beside the iterate, on the line of line.h, which show what its gradient is worth. */
#ifndef SECANT_RUN_STOPPING_PROBE_H
#define SECANT_RUN_STOPPING_PROBE_H

#include "run/stopping/slopes.h"

typedef struct {
    double f, slope;
    double change; /* Σ|dᵢ·Δgᵢ|, which cannot cancel as the change of the slope can */
} probe_sample;

/* f on both sides of the iterate. */
typedef struct {
    double reach; /* their t */
    probe_sample ahead;
    double descent;   /* probe_descent */
    double mean;      /* of the slopes on the two sides */
    double rise;      /* of the slope, from side to side */
    double bend;      /* how far the three slopes are from a straight line */
    double curvature; /* on the side where it is less, as a kink inflates the other */
    /* What the values of f give, less what g gives: for the slope, and for half the rise. The first
     * is not finite if a side is outside the domain. */
    double slope_error, rise_error;
} probe_result;

/* These return false if the run has ended. */
bool probe_at(run_state *run, double t, probe_sample *taken);
bool probe_sides(run_state *run, double reach, probe_result *found);

/* On another line, where only the variables that g presses against their bounds move, inwards. */
bool probe_off_bounds(run_state *run, double t, probe_sample *taken);

#endif
