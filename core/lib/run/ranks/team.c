#include "run/ranks/team.h"

#include "state/state.h"

#include <math.h>
#include <string.h>

/* The header: how many ranks have raised each signal, and then these. */
enum { LEAVING = SIGNALS, TAG, TAG_SQUARED };

/* Sums of the squares of so short a tag are exact on two million ranks. */
enum { TAG_BITS = 16 };

void team_create(rank_team *team, const secant_task *task) {
    *team = (rank_team){.task = task, .buffer = team->first_buffer};
    team->length = team->usual_length = team->wide_length = TEAM_FIRST_LENGTH;
    team->by_rank = arena_doubles(&team->memory, task->ranks);
}

void team_note(rank_team *team, const void *bytes, size_t count) {
    if (team) {
        team->noted = state_checksum(team->noted + 1, bytes, count);
    }
}

static void note_position(rank_team *team) {
    for (size_t i = 0; i < team->waiting_count; i++) {
        team_note(team, &team->waiting[i].count, sizeof(size_t));
    }
    const secant_run *view = team->view;
    if (view) {
        const double numbers[] = {(double)view->evaluations, view->f, view->radius, view->zeta,
                                  view->zeta_c};
        team_note(team, numbers, sizeof numbers);
    }
}

void team_sum_plainly(rank_team *team, double *values, size_t count) {
    if (team->health != TEAM_CUT_OFF && !team->task->sum(values, count, team->task->sum_user)) {
        team->health = TEAM_CUT_OFF;
    }
}

static void write_header(rank_team *team, bool leaving) {
    double *header = team->buffer;
    team->raised[SIGNAL_CANCELLED] |= team->task->cancel && *team->task->cancel;
    for (size_t i = 0; i < SIGNALS; i++) {
        header[i] = team->raised[i];
    }
    header[LEAVING] = team->has_left = leaving;
    header[TAG] = (double)(team->noted >> (64 - TAG_BITS));
    header[TAG_SQUARED] = header[TAG] * header[TAG];
    team->noted = 0;
}

/* By their variance, which every rank finds from the same two sums. */
static bool tags_agree(const rank_team *team) {
    const double *header = team->buffer;
    return header[TAG_SQUARED] == header[TAG] * (header[TAG] / (double)team->task->ranks);
}

static void exchange(rank_team *team, bool leaving) {
    write_header(team, leaving);
    team_sum_plainly(team, team->buffer, TEAM_HEADER + team->length);
    if (team->health == TEAM_CUT_OFF) {
        return;
    }
    for (size_t i = 0; i < SIGNALS; i++) {
        team->heard[i] = team->buffer[i] > 0;
    }
    team->health = team->buffer[LEAVING] > 0 ? TEAM_LEFT
                   : tags_agree(team)        ? TEAM_WHOLE
                                             : TEAM_OUT_OF_STEP;
}

static size_t fitting(const rank_team *team, const team_share *share, size_t used) {
    return share->count < team->length - used ? share->count : team->length - used;
}

static void pack(rank_team *team) {
    double *body = memset(team->buffer + TEAM_HEADER, 0, team->length * sizeof *body);
    for (size_t i = 0, used = 0; i < team->waiting_count; i++) {
        const size_t count = fitting(team, &team->waiting[i], used);
        memcpy(body + used, team->waiting[i].values, count * sizeof *body);
        used += count;
    }
}

/* The header has just shown that all ranks are in step, so the rest needs none. */
static void unpack(rank_team *team) {
    const double *body = team->buffer + TEAM_HEADER;
    for (size_t i = 0, used = 0; i < team->waiting_count; i++) {
        const team_share *share = &team->waiting[i];
        const size_t count = fitting(team, share, used);
        memcpy(share->values, body + used, count * sizeof *body);
        if (count < share->count) {
            team_sum_plainly(team, share->values + count, share->count - count);
        }
        used += count;
    }
}

void team_reduce(rank_team *team) {
    if (team->health == TEAM_WHOLE) {
        note_position(team);
        pack(team);
        exchange(team, team->has_failed && *team->has_failed);
    }
    if (team->health == TEAM_WHOLE) {
        unpack(team);
    }
    team->waiting_count = 0;
    team->length = team->usual_length;
}

bool team_set_lengths(rank_team *team, size_t usual, size_t wide) {
    double *buffer = arena_doubles(&team->memory, TEAM_HEADER + wide);
    if (buffer) {
        const size_t lengths[] = {usual, wide};
        team_note(team, lengths, sizeof lengths);
        team_reduce(team);
        team->buffer = buffer;
        team->length = team->usual_length = usual;
        team->wide_length = wide;
    }
    return buffer != NULL;
}

bool team_leave(rank_team *team) {
    if (team->health != TEAM_WHOLE) {
        return false;
    }
    team->waiting_count = 0;
    pack(team);
    exchange(team, true);
    return team->buffer[LEAVING] == (double)team->task->ranks && tags_agree(team);
}

const double *team_gather(rank_team *team, double value) {
    memset(team->by_rank, 0, team->task->ranks * sizeof *team->by_rank);
    team->by_rank[team->task->rank] = value;
    team_sum(team, team->by_rank, team->task->ranks);
    return team->by_rank;
}

double team_max(rank_team *team, double value) {
    const double *values = team ? team_gather(team, value) : NULL;
    for (size_t rank = 0; values && rank < team->task->ranks; rank++) {
        value = fmax(value, values[rank]);
    }
    return value;
}
