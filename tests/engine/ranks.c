#include "ranks.h"

#include "objectives.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static void add_up(thread_team *team) {
    const size_t count = team->ranks[0].count;
    for (size_t r = 1; r < team->count; r++) {
        if (team->ranks[r].count != count) {
            abort(); /* as MPI would, at best */
        }
        for (size_t i = 0; i < count; i++) {
            team->ranks[0].values[i] += team->ranks[r].values[i];
        }
    }
    for (size_t r = 1; r < team->count; r++) {
        memcpy(team->ranks[r].values, team->ranks[0].values, count * sizeof(double));
    }
    team->reductions++;
}

bool ranks_sum(double *values, size_t count, void *rank) {
    thread_rank *own = rank;
    own->values = values;
    own->count = count;
    if (pthread_barrier_wait(&own->team->in_sum) != 0) {
        add_up(own->team);
    }
    pthread_barrier_wait(&own->team->in_sum);
    return true;
}

double ranks_objective(size_t n, const double *x, double *g, void *rank) {
    thread_rank *own = rank;
    thread_team *team = own->team;
    own->calls++;
    memcpy(team->x + own->first, x, n * sizeof *x);
    pthread_barrier_wait(&team->in_objective);
    if (own == team->ranks) {
        team->f = team->whole.objective(team->whole.n, team->x, team->g, team->whole.user);
    }
    pthread_barrier_wait(&team->in_objective);
    memcpy(g, team->g + own->first, n * sizeof *g);
    return own == &team->ranks[team->count - 1] ? team->f : 0;
}

thread_team *ranks_create(const char *settings, secant_task whole, size_t count,
                          const size_t *sizes) {
    thread_team *team = malloc(sizeof *team);
    *team = (thread_team){whole, count, .x = calloc(whole.n, sizeof(double)),
                          .g = calloc(whole.n, sizeof(double))};
    pthread_barrier_init(&team->in_sum, NULL, count);
    pthread_barrier_init(&team->in_objective, NULL, count);
    for (size_t r = 0, first = 0; r < count; first += sizes[r++]) {
        thread_rank *own = &team->ranks[r];
        *own = (thread_rank){team, first, parse_method(settings),
                             .task = {.size = sizeof(secant_task),
                                      .n = sizes[r],
                                      .x = sizes[r] > 0 ? whole.x + first : NULL,
                                      .objective = ranks_objective,
                                      .user = own,
                                      .lower = whole.lower ? whole.lower + first : NULL,
                                      .upper = whole.upper ? whole.upper + first : NULL,
                                      .sum = ranks_sum,
                                      .sum_user = own,
                                      .rank = r,
                                      .ranks = count}};
    }
    return team;
}

void ranks_each(thread_team *team, void *(*work)(void *rank)) {
    pthread_t threads[MOST_RANKS];
    const size_t count = team->count;
    for (size_t r = 0; r < count; r++) {
        cr_assert_eq(pthread_create(&threads[r], NULL, work, &team->ranks[r]), 0);
    }
    for (size_t r = 0; r < count; r++) {
        pthread_join(threads[r], NULL);
    }
}

static void *solve(void *rank) {
    thread_rank *own = rank;
    own->code = secant_solve(own->method, &own->task, &own->result);
    return NULL;
}

const secant_result *ranks_solve(thread_team *team) {
    for (size_t r = 0; r < team->count; r++) {
        secant_method_check(team->ranks[r].method, NULL); /* here, since they share a registry */
    }
    ranks_each(team, solve);
    const secant_result *first = &team->ranks[0].result;
    for (size_t r = 1; r < team->count; r++) {
        const secant_result *other = &team->ranks[r].result;
        cr_assert_eq(team->ranks[r].code, team->ranks[0].code);
        cr_assert_str_eq(other->message, first->message);
        cr_assert(other->status == first->status && other->iterations == first->iterations &&
                  other->evaluations == first->evaluations);
        cr_assert(other->f == first->f || (other->f != other->f && first->f != first->f));
    }
    return first;
}

void ranks_destroy(thread_team *team) {
    for (size_t r = 0; r < team->count; r++) {
        secant_method_destroy(team->ranks[r].method);
    }
    pthread_barrier_destroy(&team->in_sum);
    pthread_barrier_destroy(&team->in_objective);
    free(team->x);
    free(team->g);
    free(team);
}
