/* A comparison made again under each of its transforms, with verdicts corrected for all of them. */
#ifndef SECANT_ANALYSIS_BY_TRANSFORM_H
#define SECANT_ANALYSIS_BY_TRANSFORM_H

#include "analysis/compare/verdict.h"

typedef struct {
    method_pair *pairs; /* by transform, and then by method in the comparison's order */
    size_t count;
    const char *title, *verdict_words;
} transform_split;

/* Puts other numbers in place of the pairs' costs, before they are tested. */
typedef void (*cost_replacer)(method_pair *pairs, size_t count);

/* The correction counts the methods that the comparison has dropped too. `replace` may be NULL. */
transform_split split_by_transform(const comparison *compared, cost_replacer replace);

static inline const char *pair_transform(const method_pair *pair) {
    return comparison_problem(pair->within, 0)->transform;
}

#endif
