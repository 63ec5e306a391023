/* The ranks that share one solve, and their reductions. A solve on one rank has no team: the inline
 * functions take NULL, and then do nothing.
 *
 * No rank waits for ever, because:
 * - each reduction starts with a header, by which a rank can say that it is leaving;
 * - its length follows from earlier reductions alone, so even a rank that has failed knows it;
 * - a reduction comes just before each evaluation, in which the ranks may wait for each other. */
#ifndef SECANT_RUN_RANKS_TEAM_H
#define SECANT_RUN_RANKS_TEAM_H

#include "support/arena.h"

#include <secant/kinds.h>
#include <secant/secant.h>

/* What one rank may find, and all must act on. Once raised, a signal stays. */
typedef enum {
    SIGNAL_CANCELLED,
    SIGNAL_OBSERVER_STOPS,
    SIGNAL_LATE,
    SIGNAL_BEYOND_SINGLE,
    SIGNALS
} team_signal;

/* Unless the team is whole, a reduction does nothing, and leaves each rank its own share. */
typedef enum { TEAM_WHOLE, TEAM_LEFT, TEAM_OUT_OF_STEP, TEAM_CUT_OFF } team_health;

enum {
    TEAM_HEADER = SIGNALS + 3,
    TEAM_FIRST_LENGTH = 8, /* numbers after the header, until team_set_lengths */
    TEAM_MOST_SHARES = 16
};

typedef struct {
    double *values;
    size_t count;
} team_share;

typedef struct {
    const secant_task *task;
    const bool *has_failed; /* if so, this rank leaves at its next reduction; may be NULL */
    const secant_run *view; /* in which the ranks must agree to the bit; may be NULL */
    uint64_t noted;         /* likewise, at the next reduction */
    team_health health;
    bool has_left;                        /* this rank */
    bool raised[SIGNALS], heard[SIGNALS]; /* by this rank; from any, this one too */

    team_share waiting[TEAM_MOST_SHARES];
    size_t waiting_count;
    size_t length, usual_length, wide_length; /* the first is the next reduction's */
    double *buffer, *by_rank;
    double first_buffer[TEAM_HEADER + TEAM_FIRST_LENGTH];
    arena memory;
} rank_team;

/* Check team->memory.failed afterwards. A team without memory can still be left. */
void team_create(rank_team *team, const secant_task *task);

/* Makes the reduction, of all that is waiting. What does not fit in it takes further calls. */
void team_reduce(rank_team *team);

/* A reduction in which the ranks also agree on how long later ones are. Returns false for want of
 * memory, and has then made none. */
bool team_set_lengths(rank_team *team, size_t usual, size_t wide);

/* A rank's last reduction, unless another has left before. Returns whether all are leaving now, and
 * have noted the same. */
bool team_leave(rank_team *team);

/* A sum with no header, for ranks that have all left or heard so. */
void team_sum_plainly(rank_team *team, double *values, size_t count);

/* Every rank's value, by rank, until the next call. */
const double *team_gather(rank_team *team, double value);

/* The greatest of the ranks' values. */
double team_max(rank_team *team, double value);

/* Adds to what the ranks must agree on at the next reduction. */
void team_note(rank_team *team, const void *bytes, size_t count);

/* Lets the values ride on the next reduction, which replaces them by their sums. */
static inline void team_add(rank_team *team, double *values, size_t count) {
    if (team) {
        team->waiting[team->waiting_count++] = (team_share){values, count};
    }
}

static inline void team_meet(rank_team *team) {
    if (team) {
        team_reduce(team);
    }
}

static inline void team_sum(rank_team *team, double *values, size_t count) {
    team_add(team, values, count);
    team_meet(team);
}

static inline double team_total(rank_team *team, double share) {
    team_sum(team, &share, 1);
    return share;
}

static inline bool team_any(rank_team *team, bool here) { return team_total(team, here) > 0; }

/* Makes the next reduction a wide one. No plugin may have run since the last. */
static inline void team_widen(rank_team *team) {
    if (team && team->health == TEAM_WHOLE) {
        team->length = team->wide_length;
    }
}

#endif
