/* The centre of a sample, by Wilcoxon's signed ranks: Hodges and Lehmann's estimate, Tukey's
 * interval and the test, which are all read from the means of every two values (Walsh averages).
 * See Hollander, Wolfe and Chicken, Nonparametric Statistical Methods, sections 3.1 to 3.3.
 *
 * The values must be independent, and each symmetric about the centre; their spreads may differ.
 * report/assets/statistics.js repeats this for the page. */
#ifndef SECANT_ANALYSIS_SIGNED_RANK_H
#define SECANT_ANALYSIS_SIGNED_RANK_H

#include <stddef.h>

/* The chance of a false verdict, and one less the confidence of an interval. */
#define SIGNIFICANCE_LEVEL 0.05

/* Sums of logarithms that should cancel leave this much rounding. */
#define LOG_TIE 1e-12

typedef struct {
    double centre;    /* NaN for no values */
    double low, high; /* NaN if there are too few values for any interval to be that sure */
    double p_value;   /* two-sided, for the centre 0; at most the level just if 0 is outside them */
} signed_rank_result;

/* It sorts the values. */
signed_rank_result signed_rank_test(double *values, size_t count);

#endif
