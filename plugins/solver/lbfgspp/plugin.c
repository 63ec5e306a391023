/* Qiu's LBFGS++, with its bracketing search for the Wolfe conditions. */
#include "solve.h"

/* A cluster's nodes may be older than the machine that built the plugin. */
static bool create(secant_context *context) {
#ifdef BUILT_FOR
    if (!__builtin_cpu_supports(BUILT_FOR)) {
        return context->host->fail(context, "lbfgspp was compiled for a processor with " BUILT_FOR
                                            "; build it on this one");
    }
#endif
    (void)context;
    return true;
}

static const secant_plugin plugin = {.kind = SECANT_SOLVER,
                                     .name = "lbfgspp",
                                     .description = "LBFGS++, compiled for this machine",
                                     .create = create,
                                     .solve = lbfgspp_solve,
                                     .replaceable = true};
SECANT_EXPORT(&plugin);
