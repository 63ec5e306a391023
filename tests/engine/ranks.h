/* Threads that stand in for the ranks of one solve, so that these tests need no MPI. */
#ifndef SECANT_TESTS_RANKS_H
#define SECANT_TESTS_RANKS_H

#include "../barrier.h"

#include <secant/registry.h>

enum { MOST_RANKS = 4 };

typedef struct thread_team thread_team;

typedef struct {
    thread_team *team;
    size_t first;
    secant_method *method;
    secant_task task;
    secant_code code;
    secant_result result;
    int64_t calls;  /* of the objective */
    double *values; /* in the current reduction */
    size_t count;
} thread_rank;

/* The ranks wait for each other in the objective too, as in a halo exchange. Rank 0 evaluates the
 * whole task's there, and the last rank returns all of f. */
struct thread_team {
    secant_task whole;
    size_t count;
    thread_rank ranks[MOST_RANKS];
    pthread_barrier_t in_sum, in_objective;
    double *x, *g, f;
    size_t reductions;
};

/* `sizes` add up to whole.n, and `settings` are as for minimise. The ranks work in whole.x. Their
 * tasks and methods may be changed before the solve. */
thread_team *ranks_create(const char *settings, secant_task whole, size_t count,
                          const size_t *sizes);

/* Checks that every rank has ended alike, and returns that result. */
const secant_result *ranks_solve(thread_team *team);
void ranks_destroy(thread_team *team);

/* Calls it for each rank, on a thread of its own. */
void ranks_each(thread_team *team, void *(*work)(void *rank));

/* The objective and the sum of every rank's task, for a test that wraps them. */
double ranks_objective(size_t n, const double *x, double *g, void *rank);
bool ranks_sum(double *values, size_t count, void *rank);

#endif
