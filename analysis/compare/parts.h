/* The steps of comparison_new, in their order. */
#ifndef SECANT_ANALYSIS_COMPARE_PARTS_H
#define SECANT_ANALYSIS_COMPARE_PARTS_H

#include "analysis/compare/comparison.h"

/* Chooses the problems and starts, finds each method's runs, and counts what is left out. */
void comparison_list_cases(comparison *compared);

/* Holds all runs to one test, and fills in their outcomes. False on failure. */
bool comparison_judge(comparison *compared, secant_error *error);

/* Tests every method against the baseline, before any is dropped for its rank. */
void comparison_test(comparison *compared);

#endif
