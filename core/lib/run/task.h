/* Checks a caller's task, which may be of an earlier or a later release. */
#ifndef SECANT_RUN_TASK_H
#define SECANT_RUN_TASK_H

#include "support/box.h"

#include <secant/plugin.h>
#include <secant/secant.h>

/* Copies it into the zeroed `own`. A problem, if not NULL, stands in for n, objective and user. */
secant_code task_read(secant_task *own, const secant_task *task, secant_context *problem,
                      secant_error *error);

static inline box task_box(const secant_task *task) {
    return (box){task->n, task->lower, task->upper};
}

/* Gives the task the problem's n and functions, but not its bounds. */
void task_of_problem(secant_task *task, secant_context *problem);

/* Only the copy, from a caller's struct that may be shorter. */
secant_code task_copy(secant_task *own, const secant_task *task, secant_error *error);

#endif
