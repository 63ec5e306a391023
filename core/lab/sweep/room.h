/* Whether the runs of a sweep fit in memory. */
#ifndef SECANT_SWEEP_ROOM_H
#define SECANT_SWEEP_ROOM_H

#include "sweep/plan.h"

typedef struct {
    size_t n; /* 0 if unknown */
    bool has_bounds;
    double resident_bytes; /* of a worker that has loaded it, if those count */
} problem_size;

/* Refuses the run that needs the most, if that is above `available`, and otherwise lowers *jobs to
 * as many of it as fit. `sizes` is by the index of a problem. */
secant_code room_check(const sweep_config *config, const GArray *runs, const problem_size *sizes,
                       double available, size_t *jobs, secant_error *error);

#endif
