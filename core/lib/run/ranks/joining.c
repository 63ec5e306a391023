#include "run/ranks/joining.h"

#include "support/error.h"

#include <math.h>
#include <string.h>

enum { BYTES_AT_ONCE = 512 };

rank_team *team_of_task(rank_team *room, const secant_task *task) {
    if (!task->sum || task->ranks < 2) {
        return NULL;
    }
    team_create(room, task);
    return room;
}

/* Each rank gives n + 1, so a 0 is a number that no rank has claimed. */
static secant_code find_slice(rank_team *team, rank_slice *slice, secant_error *error) {
    const secant_task *task = team->task;
    const double *sizes = team_gather(team, (double)task->n + 1);
    if (team->health != TEAM_WHOLE) {
        return error_set(error, team->health == TEAM_CUT_OFF ? SECANT_FAILED : SECANT_BAD_INPUT,
                         team->health == TEAM_CUT_OFF
                             ? RANKS_CUT_OFF
                             : "the ranks must have the same method, settings and saved run, and "
                               "task->ranks must be their number");
    }
    *slice = (rank_slice){0};
    for (size_t rank = 0; rank < task->ranks; rank++) {
        if (sizes[rank] == 0) {
            return error_set(error, SECANT_BAD_INPUT, "no rank has task->rank = %zu", rank);
        }
        slice->first = rank == task->rank ? slice->whole_n : slice->first;
        slice->whole_n += (size_t)sizes[rank] - 1;
    }
    return slice->whole_n > 0 ? SECANT_OK
                              : error_set(error, SECANT_BAD_INPUT, "no rank has any variables");
}

static const double *no_lower_bounds(arena *memory, size_t n) {
    double *lower = arena_doubles(memory, n);
    for (size_t i = 0; lower && i < n; i++) {
        lower[i] = -INFINITY;
    }
    return lower;
}

secant_code team_join(rank_team *team, secant_task *task, rank_slice *slice, secant_error *error) {
    if (team->memory.failed) {
        return error_no_memory(error);
    }
    const bool has_bounds = task->lower || task->upper;
    double with_bounds = has_bounds;
    team_add(team, &with_bounds, 1);
    const secant_code code = find_slice(team, slice, error);
    if (!code && with_bounds > 0 && !has_bounds) {
        task->lower = no_lower_bounds(&team->memory, task->n);
    }
    return team->memory.failed ? error_no_memory(error) : code;
}

static bool any_claims(rank_team *team, bool claims) {
    double count = claims;
    team_sum_plainly(team, &count, 1);
    return count > 0;
}

/* By bisection, which needs no memory: the want of that may be why the call ends. */
static size_t first_claimant(rank_team *team, bool claims) {
    size_t first = 0;
    for (size_t end = team->task->ranks; end - first > 1;) {
        const size_t middle = first + (end - first) / 2;
        *(any_claims(team, claims && team->task->rank < middle) ? &end : &first) = middle;
    }
    return first;
}

static void broadcast(rank_team *team, size_t sender, void *bytes, size_t count) {
    for (unsigned char *next = bytes; count > 0;) {
        const size_t part = count < BYTES_AT_ONCE ? count : BYTES_AT_ONCE;
        double values[BYTES_AT_ONCE];
        for (size_t i = 0; i < part; i++) {
            values[i] = team->task->rank == sender ? next[i] : 0;
        }
        team_sum_plainly(team, values, part);
        for (size_t i = 0; i < part && team->health != TEAM_CUT_OFF; i++) {
            next[i] = (unsigned char)(unsigned)values[i];
        }
        next += part;
        count -= part;
    }
}

static void name_rank(size_t rank, char *message) {
    secant_error named = {0};
    error_set(&named, SECANT_OK, "rank %zu: %s", rank, message);
    memcpy(message, named.message, SECANT_MESSAGE_SIZE);
}

static void adopt_best_informed(rank_team *team, rank_knowledge knows, secant_code *code,
                                void *bytes, size_t count, char *message) {
    const rank_knowledge most =
        any_claims(team, knows == KNOWS_FAILURE) ? KNOWS_FAILURE : KNOWS_ENDING;
    const size_t sender = first_claimant(team, knows == most);
    char own[SECANT_MESSAGE_SIZE];
    memcpy(own, message, sizeof own);
    broadcast(team, sender, code, sizeof *code);
    broadcast(team, sender, bytes, count);
    if (any_claims(team, knows != most || strcmp(own, message) != 0)) {
        name_rank(sender, message);
    }
}

void team_part(rank_team *team, rank_knowledge knows, secant_code *code, void *bytes, size_t count,
               char *message) {
    if (!team) {
        return;
    }
    knows = team->health == TEAM_LEFT && !team->has_left ? KNOWS_NOTHING : knows;
    team->noted = 0;
    team_note(team, &knows, sizeof knows);
    team_note(team, code, sizeof *code);
    team_note(team, message, strlen(message));
    if (!team_leave(team) && team->health != TEAM_CUT_OFF) {
        adopt_best_informed(team, knows, code, bytes, count, message);
    }
    arena_free(&team->memory);
}
