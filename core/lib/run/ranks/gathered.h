/* A shared task, made whole on every rank. It is for work that moves single variables, on a problem
 * that one machine can hold. */
#ifndef SECANT_RUN_RANKS_GATHERED_H
#define SECANT_RUN_RANKS_GATHERED_H

#include "run/ranks/joining.h"

typedef struct {
    secant_task whole; /* it is cancelled once the team has broken up, or any rank has cancelled */
    rank_team *team;
    rank_slice slice;
    int cancel;
} gathered_task;

/* `own` is the team's task. The result lasts as long as the team. */
secant_code gather_task(gathered_task *gathered, rank_team *team, secant_task *own,
                        secant_error *error);

#endif
