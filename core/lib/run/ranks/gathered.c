#include "run/ranks/gathered.h"

#include "support/error.h"

#include <math.h>
#include <string.h>

static bool goes_on(gathered_task *gathered) {
    const rank_team *team = gathered->team;
    gathered->cancel = team->health != TEAM_WHOLE || team->heard[SIGNAL_CANCELLED];
    return !gathered->cancel;
}

static double evaluate(size_t n, const double *x, double *g, void *user) {
    gathered_task *gathered = user;
    const secant_task *own = gathered->team->task;
    const size_t first = gathered->slice.first;
    team_meet(gathered->team);
    if (!goes_on(gathered)) {
        return NAN;
    }
    memset(g, 0, n * sizeof *g);
    double f = own->objective(own->n, x + first, g + first, own->user);
    team_add(gathered->team, &f, 1);
    team_sum(gathered->team, g, n);
    return goes_on(gathered) ? f : NAN;
}

/* A slice that is NULL has the value `otherwise` throughout. */
static double *gather_vector(gathered_task *gathered, const double *slice, double otherwise) {
    rank_team *team = gathered->team;
    double *whole = arena_doubles(&team->memory, gathered->slice.whole_n);
    if (!team->memory.failed) {
        for (size_t i = 0; i < team->task->n; i++) {
            whole[gathered->slice.first + i] = slice ? slice[i] : otherwise;
        }
        team_sum(team, whole, gathered->slice.whole_n);
    }
    return whole;
}

secant_code gather_task(gathered_task *gathered, rank_team *team, secant_task *own,
                        secant_error *error) {
    *gathered = (gathered_task){.team = team};
    if (team_join(team, own, &gathered->slice, error)) {
        return error->code;
    }
    secant_task *whole = &gathered->whole;
    *whole = (secant_task){.size = sizeof *whole,
                           .n = gathered->slice.whole_n,
                           .x = gather_vector(gathered, own->x, 0),
                           .objective = evaluate,
                           .user = gathered,
                           .cancel = &gathered->cancel};
    if (own->lower || own->upper) {
        whole->lower = gather_vector(gathered, own->lower, -INFINITY);
        whole->upper = gather_vector(gathered, own->upper, INFINITY);
    }
    return team->memory.failed ? error_no_memory(error) : SECANT_OK;
}
