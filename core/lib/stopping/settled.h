/* The tests by which the rule `careful` knows a minimiser: see docs/stopping.md. They make no
 * evaluation. Falls and slopes are in the units of f, so the units of x do not enter. */
#ifndef SECANT_STOPPING_SETTLED_H
#define SECANT_STOPPING_SETTLED_H

#include "stopping/probe.h"
#include "stopping/progress.h"

typedef struct {
    run_state *run;
    const progress_log *progress;
    const probe_result *probe; /* the latest, which may be of an earlier iterate */
} evidence;

/* The greater of the whole fall and |f|; a restart has only the second. */
double run_height(const evidence *known);

/* A height that counts as nothing, for minimisers at 0 or at infinity, where all else vanishes. */
double least_height(const evidence *known);

/* Whether what is left is small beside the run so far. A far start makes this too easy. */
bool settled_for_run(const evidence *known);

/* Whether it is small beside f, and beside what a change of x by its own size does to f. Constants
 * added to f and x make this too easy. */
bool settled_for_point(const evidence *known);

/* For a solver that is stuck, with a probe and the noise of this iterate: whether that noise hides
 * all that the probe promises; and whether the iterate is a minimiser, as far as it lets one see.
 */
bool gain_is_hidden(const evidence *known);
bool settled_within_noise(const evidence *known);

#endif
