/* A problem written in Python. docs/python.md describes it. */
#include "session.h"

#include <math.h>
#include <string.h>

/* A sweep takes its problems in turn, and an idle one may hold much data. */
enum { OTHERS_KEPT = 3 };

typedef struct {
    session talk; /* first, as session_open expects */
    double *start;
} problem_state;

static bool create(secant_context *context) {
    problem_state *state = context->state;
    if (!session_open(context)) {
        return false;
    }
    const size_t length = strlen(state->talk.texts[1]);
    char *family = context->host->allocate(context, length + 1, 1);
    state->start = context->host->allocate(context, context->n, sizeof(double));
    if (!family || !state->start) {
        return false;
    }
    context->family = length > 0 ? memcpy(family, state->talk.texts[1], length) : NULL;
    memcpy(state->start, state->talk.x, context->n * sizeof(double));
    context->has_hessp = state->talk.numbers->has_hessp != 0;
    context->has_true_f = state->talk.numbers->has_true_f != 0;
    if (state->talk.numbers->has_bounds != 0) {
        context->lower = state->talk.lower;
        context->upper = state->talk.upper;
    }
    return true;
}

static void destroy(secant_context *context) { session_close(context->state, OTHERS_KEPT); }

static void start(secant_context *context, double *x0) {
    memcpy(x0, ((const problem_state *)context->state)->start, context->n * sizeof *x0);
}

/* Returns whether the answer has come. */
static bool ask(session *talk, message_kind kind, const double *x) {
    memcpy(talk->x, x, talk->context->n * sizeof *x);
    session_send(talk, kind);
    return session_receive(talk) == VALUE;
}

static double evaluate(secant_context *context, const double *x, double *g) {
    session *talk = context->state;
    if (!ask(talk, GO_ON, x)) {
        return NAN;
    }
    memcpy(g, talk->g, context->n * sizeof *g);
    return talk->numbers->f;
}

static void hessp(secant_context *context, const double *x, const double *v, double *hv) {
    session *talk = context->state;
    memcpy(talk->g, v, context->n * sizeof *v);
    if (ask(talk, PRODUCT, x)) {
        memcpy(hv, talk->g, context->n * sizeof *hv);
    }
}

static double true_f(secant_context *context, const double *x) {
    session *talk = context->state;
    return ask(talk, TRUE_F, x) ? talk->numbers->f : NAN;
}

static const secant_plugin plugin = {
    .kind = SECANT_PROBLEM,
    .name = "python",
    .description = "A Python file with problem(**params), which returns x0 and fg in a dict",
    .extension = "py",
    .open_options = true,
    .replaceable = true,
    .state_size = sizeof(problem_state),
    .create = create,
    .destroy = destroy,
    .start = start,
    .evaluate = evaluate,
    .describe = session_describe,
    .hessp = hessp,
    .true_f = true_f,
};
SECANT_EXPORT(&plugin);
