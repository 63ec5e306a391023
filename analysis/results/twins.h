/* Problems that go by one name in two results files, and yet differ. */
#ifndef SECANT_ANALYSIS_TWINS_H
#define SECANT_ANALYSIS_TWINS_H

#include "analysis/results/source.h"

typedef enum {
    SAME_PROBLEM,
    OTHER_CONTENT, /* by the recorded problem_id */
    OTHER_START,   /* by the recorded start_id */
    OTHER_VALUES,  /* of f or ‖g‖ at the start, where the ids agree or are missing */
    DIFFERENCE_KINDS
} problem_difference;

/* Files share a version of a problem if they agree on it at every start that they share. */
typedef struct {
    size_t number;                 /* from 0 */
    problem_difference difference; /* from version 0 */
} problem_version;

typedef struct twin_finder twin_finder;

twin_finder *twins_new(const result_source *sources, size_t count, memory_pool *pool);

/* `key` is the source_problem_key of some row of that source. */
problem_version twins_version(const twin_finder *twins, const result_source *source,
                              const char *key);

#endif
