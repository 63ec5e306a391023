/* How the ranks of a team begin a call of the library, and how they end it with one outcome. */
#ifndef SECANT_RUN_RANKS_JOINING_H
#define SECANT_RUN_RANKS_JOINING_H

#include "run/ranks/team.h"

/* Where a rank's variables lie among all. */
typedef struct {
    size_t first, whole_n;
} rank_slice;

/* Creates the team in `room` if the task has several ranks. Otherwise it returns NULL. */
rank_team *team_of_task(rank_team *room, const secant_task *task);

/* The first reduction, which also checks that the ranks have noted the same. A rank without bounds
 * gets infinite ones if another has any. */
secant_code team_join(rank_team *team, secant_task *task, rank_slice *slice, secant_error *error);

/* How much a rank knows of why the call has ended. */
typedef enum { KNOWS_NOTHING, KNOWS_ENDING, KNOWS_FAILURE } rank_knowledge;

/* Gives every rank the code and the bytes of the first of those that know the most, and frees the
 * team. `message` lies within the bytes, and names that rank unless all had the same. */
void team_part(rank_team *team, rank_knowledge knows, secant_code *code, void *bytes, size_t count,
               char *message);

#define RANKS_CUT_OFF "the sum across the ranks failed"

#endif
