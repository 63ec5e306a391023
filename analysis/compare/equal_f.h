/* Comparisons at equal f, beside those by the stopping rule and across accuracies. */
#ifndef SECANT_ANALYSIS_EQUAL_F_H
#define SECANT_ANALYSIS_EQUAL_F_H

#include "analysis/compare/comparison.h"

/* τ = 1e-1, 1e-2, and so on. */
enum { ACCURACY_STEPS = 9 };

double accuracy_tau(size_t step);

typedef struct {
    double tau;
    size_t solved;
    ratio_estimate estimate;
    method_verdict verdict;
} method_standing;

/* How `method`, from any comparison of the same methods, stands in this one. */
method_standing standing_in(const comparison *compared, const contender *method);

/* Each method's standings at ACCURACY_STEPS accuracies: method m's start at m * ACCURACY_STEPS.
 * The comparison must be at equal f already, which shows that the traces can be read. */
const method_standing *accuracy_standings(const comparison *compared);

/* Whether the run passed its own stopping test, but not the comparison's. */
static inline bool stopped_early(const contender *method, size_t c) {
    return method->runs[c] && method->runs[c]->recorded.solved && !method->outcomes[c].solved;
}

size_t count_stopped_early(const comparison *compared, const contender *method);
size_t comparison_stopped_early(const comparison *compared);

/* Problems on which some run was judged by true_f, if the comparison is at equal f. Otherwise,
 * those on which some run ended with an f other than its true_f. */
size_t comparison_noisy_problems(const comparison *compared);

/* At equal f: problems on which some runs have true_f, and others do not. */
size_t comparison_partly_true_problems(const comparison *compared);

/* At equal f: runs whose true f reached the target, and ended above it. */
size_t comparison_rose_again(const comparison *compared);

/* Whether the verdicts differ, or the ratios lie clearly on opposite sides of 1. */
bool standings_disagree(const method_standing *first, const method_standing *second);

#endif
