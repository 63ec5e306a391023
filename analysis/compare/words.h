/* The words that figures and tables share. */
#ifndef SECANT_ANALYSIS_WORDS_H
#define SECANT_ANALYSIS_WORDS_H

#include "analysis/compare/comparison.h"

/* A plural noun, such as "evaluations". */
const char *comparison_cost_words(const comparison *compared);

/* Such as " at τ = 1e-06", for titles and axes; empty unless it is at equal f. */
const char *comparison_at_words(const comparison *compared);

/* "true f" if the comparison is at equal f and some trace has that; otherwise "f". */
const char *comparison_f_words(const comparison *compared);

/* Any sentences that verdicts need, each after a space. */
const char *verdict_words(size_t tests, bool some_have_too_few, memory_pool *pool);
const char *comparison_verdict_words(const comparison *compared);

/* Adds the name at a position, from 0, to a list that is cut short after a few. */
void words_append_name(GString *list, size_t position, const char *name);

/* Sentences on what a ratio to `baseline` and its interval are. */
const char *comparison_ratio_words(const comparison *compared, const char *baseline);

/* For each added method, a space and a sentence that ends with the predicate. */
const char *comparison_added_words(const comparison *compared, const char *predicate);

/* The spec's own caption; a sentence on what was compared, and on all that was adjusted, left out
 * or not checked; and the explanation. */
const char *comparison_caption(const comparison *compared, const char *explanation);

#endif
