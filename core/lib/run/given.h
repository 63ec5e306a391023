/* The task's preconditioner as a plugin sees it: its calls are timed, counted and can be cancelled.
 */
#ifndef SECANT_RUN_GIVEN_H
#define SECANT_RUN_GIVEN_H

#include "run/run.h"

typedef struct {
    secant_preconditioner view, own; /* the second is the task's, at today's size */
    run_state *run;
    bool serves_engine; /* the plugin is doing an operation, which is counted as a whole */
} given_preconditioner;

/* One solve with each of Rᵀ and R counts as one. */
static inline bool counts_as_solve(secant_operation operation) {
    return operation == SECANT_SOLVE || operation == SECANT_FACTOR_SOLVE_TRANSPOSED;
}

/* Returns NULL if the task has none. */
const secant_preconditioner *given_wrap(given_preconditioner *room, run_state *run);

/* Whether the task's preconditioner is sound, and suits the method's plugin, which may be NULL. */
secant_code given_check(const run_state *run, const secant_plugin *plugin, secant_error *error);

#endif
