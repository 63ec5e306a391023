#include "pausing.h"

#include "objectives.h"

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void check_pauses_change_no_bit(const char *settings, secant_task task) {
    const size_t bytes = task.n * sizeof *task.x;
    double *start = memcpy(malloc(bytes), task.x, bytes);
    const secant_iteration last = minimise_task(settings, task)->last;
    double *answer = memcpy(malloc(bytes), task.x, bytes);
    for (int pause = 0; pause < last.iteration; pause += 1 + pause / 8) {
        char limited[200];
        snprintf(limited, sizeof limited, "%s max_iterations=%d", settings, pause);
        secant_state *state = NULL;
        secant_task first = task, second = task;
        first.save = &state;
        memcpy(task.x, start, bytes);
        minimise_task(limited, first);
        second.resume = state;
        cr_assert(rows_are_equal(&minimise_task(settings, second)->last, &last), "%s", limited);
        cr_assert_arr_eq(task.x, answer, bytes, "%s", limited);
        secant_state_destroy(state);
    }
    memcpy(task.x, start, bytes);
    free(start);
    free(answer);
}
