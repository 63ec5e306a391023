/* A first step: how the run starts, before there is a pair. This one backtracks along -g, and lets
 * the radius follow the step. The last length that was tried is taken. */
#include <secant/plugin.h>

#include <math.h>

/* Change one with: --set first_step.shrink=0.5 */
enum { SHRINK };
static const secant_option options[] = {
    [SHRINK] = {"shrink", "Times a length that failed", SECANT_REAL, 0.25, 0.01, 0.99, NULL},
    {0},
};

static void first_step(secant_context *context, secant_opening *start) {
    double length = fmax(start->xnorm, 1);
    double f = 0;
    while (start->try_length(start, length, &f) &&
           start->f - f < 1e-4 * length * start->gnorm * start->share) {
        length *= context->options[SHRINK];
    }
    start->radius = length;
}

static const secant_plugin plugin = {
    .kind = SECANT_FIRST_STEP,
    .name = "@NAME@",
    .description = "Backtracks from the length of x",
    .options = options,
    .first_step = first_step,
};
SECANT_EXPORT(&plugin);
