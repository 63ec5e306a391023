/* What figures and tables say about a comparison. */
#ifndef SECANT_ANALYSIS_MEASURES_H
#define SECANT_ANALYSIS_MEASURES_H

#include "analysis/compare/comparison.h"

/* One method's costs beside another's, on the cases that both ran. */
ratio_input comparison_pair(const comparison *compared, const contender *method,
                            const contender *baseline);

/* The typical one of some positive numbers, by case: their ratio to 1. Those not finite are left
 * out. */
ratio_estimate comparison_typical(const comparison *compared, const double *values);

/* Unless the spec lists its methods, sorts them: most solved first, then lowest ratio. Then keeps
 * spec.top of them, or `usual_top` (0 for all). The baseline and added methods always stay. */
void comparison_keep_best(comparison *compared, size_t usual_top);

/* The same for as many methods as can be told apart in a line figure. */
void comparison_keep_few(comparison *compared);

/* How many methods a line figure shows, of many. */
enum { USUAL_LINES = 6 };

/* By case: the least cost of the methods that are not added. */
const double *comparison_best(const comparison *compared);

/* Whether every method that is not added solved the case. */
bool comparison_all_solved(const comparison *compared, size_t c);

/* How much a method's cost depends on the start. */
typedef struct {
    double *ratios;     /* by start, to the baseline's geometric mean over the starts */
    double least, most; /* of those */
    double typical;     /* geometric mean over problems of the highest cost over the lowest */
    double widest;      /* the largest such quotient */
    size_t widest_problem;
    size_t fewest_solved, most_solved; /* problems, from one start */
} start_spread;

start_spread comparison_spread(const comparison *compared, const contender *method);

#endif
