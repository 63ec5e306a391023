/* The geometric-mean ratio of two methods' costs, with a paired bootstrap interval. */
#ifndef SECANT_ANALYSIS_RATIO_H
#define SECANT_ANALYSIS_RATIO_H

#include <stddef.h>

/* A cost is positive, and INFINITY for a failure. Problem p's are at [p * starts + start]. */
typedef struct {
    const double *costs;
    const double *baseline;
    size_t problems;
    size_t starts;        /* runs of each problem; 0 means 1 */
    const size_t *groups; /* each problem's family, to resample families; NULL for problems */
    unsigned long seed;
} ratio_input;

typedef struct {
    double ratio;     /* over the problems that both solved; NaN if there are none */
    double low, high; /* 95% percentile interval; NaN with fewer than two groups */
    size_t common;    /* problems that both solved from one start or more */
    /* By problem. Solving from more starts wins, and then the lower cost.
     * A problem that neither solved is not counted. */
    size_t wins, ties, losses;
} ratio_estimate;

/* The ratio and the counts, without the interval. */
ratio_estimate ratio_point(const ratio_input *input);

ratio_estimate ratio_with_interval(const ratio_input *input);

/* The two-sided p-value of a t-test that the ratio is 1, with each group's mean log ratio as one
 * observation. With few groups it is safer than the interval. It is 1 if the groups lean against
 * the ratio, and NaN with fewer than two. */
double ratio_p_value(const ratio_input *input);

/* How many groups hold a problem that both solved. */
size_t ratio_common_groups(const ratio_input *input);

/* The mean log ratio on one problem, over the starts from which both solved it; else NaN. */
double ratio_problem_log(const ratio_input *input, size_t problem);

#endif
