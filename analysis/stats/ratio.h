/* The ratio of two methods' costs. A group of related problems is one observation, the mean of its
 * log ratios; signed_rank.h gives their centre, its interval and its test. */
#ifndef SECANT_ANALYSIS_RATIO_H
#define SECANT_ANALYSIS_RATIO_H

#include <stddef.h>

/* A cost is positive, and INFINITY for a failure. Problem p's are at [p * starts + start]. */
typedef struct {
    const double *costs;
    const double *baseline;
    size_t problems;
    size_t starts;        /* runs of each problem; 0 means 1 */
    const size_t *groups; /* each problem's family; NULL if each problem stands alone */
} ratio_input;

/* On the problems that both solved; NaN where there are too few. */
typedef struct {
    double ratio;
    double low, high; /* its 95% interval */
    double p_value;   /* two-sided, for the ratio 1 */
    double mean;      /* geometric, with the same weight for each problem */
    size_t common;    /* problems that both solved from one start or more */
    size_t groups;    /* those that hold such a problem */
    /* By problem. Solving from more starts wins, and then the lower cost.
     * A problem that neither solved is not counted. */
    size_t wins, ties, losses;
} ratio_estimate;

ratio_estimate ratio_of(const ratio_input *input);

/* How many groups hold a problem that both solved. */
size_t ratio_common_groups(const ratio_input *input);

/* The mean log ratio on one problem, over the starts from which both solved it; else NaN. */
double ratio_problem_log(const ratio_input *input, size_t problem);

#endif
