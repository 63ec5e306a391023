/* A solver written in Python. docs/python.md describes it. */
#include "session.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A sweep goes through all its solvers for each problem. */
enum { OTHERS_KEPT = 15 };

static bool create(secant_context *context) {
    session *talk = context->state;
    if (!session_open(context)) {
        return false;
    }
    context->takes_bounds = *talk->texts[1] != '\0';
    *talk->has_bounds = context->lower || context->upper;
    for (size_t i = 0; *talk->has_bounds != 0 && i < context->n; i++) {
        talk->lower[i] = context->lower ? context->lower[i] : -INFINITY;
        talk->upper[i] = context->upper ? context->upper[i] : INFINITY;
    }
    return true;
}

static void destroy(secant_context *context) { session_close(context->state, OTHERS_KEPT); }

static void solve(secant_context *context, secant_driver *driver) {
    session *talk = context->state;
    memcpy(talk->x, driver->x, context->n * sizeof(double));
    session_send(talk, GO_ON);
    message_kind kind = NO_MESSAGE;
    while ((kind = session_receive(talk)) == EVALUATE || kind == ITERATE) {
        const bool goes_on = kind == EVALUATE ? driver->evaluate(driver, talk->x, talk->f, talk->g)
                                              : driver->iterate(driver, talk->x, *talk->f, talk->g);
        session_send(talk, goes_on ? GO_ON : STOP);
    }
    if (kind == DONE) {
        char message[SECANT_MESSAGE_SIZE];
        snprintf(message, sizeof message,
                 "the solver returned before the stopping rule was met%s%s",
                 *talk->texts[0] ? ": " : "", talk->texts[0]);
        driver->give_up(driver, SECANT_STALLED, message);
    }
}

static const secant_plugin plugin = {
    .kind = SECANT_SOLVER,
    .name = "python",
    .description = "A Python file with solve(fg, x0, report)",
    .extension = "py",
    .open_options = true,
    .replaceable = true,
    .state_size = sizeof(session),
    .create = create,
    .destroy = destroy,
    .describe = session_describe,
    .solve = solve,
    .takes_bounds = true,
};
SECANT_EXPORT(&plugin);
