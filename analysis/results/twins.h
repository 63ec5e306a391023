/* Problems that go by one name, and yet differ: between two results files, or between the runs of
 * two methods, as when an objective draws random numbers with no seed. */
#ifndef SECANT_ANALYSIS_TWINS_H
#define SECANT_ANALYSIS_TWINS_H

#include "analysis/results/source.h"

typedef enum {
    SAME_PROBLEM,
    OTHER_CONTENT, /* by the recorded problem_id */
    OTHER_START,   /* by the recorded start_id */
    OTHER_VALUES,  /* of f or ‖g‖ at the start, where the ids agree or are missing */
    OTHER_DRAW,    /* the same, within one file */
    DIFFERENCE_KINDS
} problem_difference;

/* Two methods met one version of a problem if their runs agree at every start that they share. */
typedef struct {
    size_t number;                 /* from 0 */
    problem_difference difference; /* from version 0 */
} problem_version;

typedef struct twin_finder twin_finder;

twin_finder *twins_new(memory_pool *pool);

/* Gives the version of each row of the source, given the sources that were added before it. This
 * reads the first row of every trace. */
const problem_version *twins_add(twin_finder *twins, const result_source *source);

#endif
