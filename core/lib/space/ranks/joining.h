/* How the ranks begin a call of the library, and how they end it with one outcome. */
#ifndef SECANT_SPACE_JOINING_H
#define SECANT_SPACE_JOINING_H

#include "space/ranks/communicator.h"

/* Where a rank's variables lie among all. */
typedef struct {
    size_t first, whole_n;
} rank_slice;

/* Creates the communicator in `room` if the task has several ranks. Otherwise it returns NULL. */
communicator *comm_of_task(communicator *room, const secant_task *task);

/* The first reduction, which also checks that the ranks have noted the same. A rank without bounds
 * gets infinite ones if another has any. */
secant_code comm_join(communicator *comm, secant_task *task, rank_slice *slice,
                      secant_error *error);

/* The ranks' part of space_close. It frees the communicator. */
void comm_part(communicator *comm, call_outcome outcome);

#endif
