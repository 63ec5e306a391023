/* Which methods and problems a list of names and patterns picks. */
#ifndef SECANT_ANALYSIS_CHOICE_H
#define SECANT_ANALYSIS_CHOICE_H

#include "analysis/results/study.h"

/* Indices in the study, each once. */
typedef struct {
    size_t *at;
    size_t count;
} index_list;

/* Those that spec[key] names, in its order, less the hidden and those in spec.skip_methods.
 * Without that key, all of them. */
index_list choose_methods(const result_study *study, const json_t *spec, const char *key,
                          memory_pool *pool);

/* The same for spec.problems and spec.skip_problems. A name that no problem has is a family's.
 * Of those, it keeps the variants that spec.transforms and spec.skip_transforms leave. */
index_list choose_problems(const result_study *study, const json_t *spec, memory_pool *pool);

/* The transforms of some problems, each once, as texts. */
GArray *list_transforms(const result_study *study, index_list problems, memory_pool *pool);

/* The position of an index in the list, or list.count. */
size_t index_position(index_list list, size_t index);

#endif
