#include "learner.h"

static const secant_option options[] = {LEARNER_OPTIONS(4, 8, 0.1, 100, 0.01, 1, 0), {0}};

static const secant_plugin plugin = {
    LEARNER,
    .name = "learned",
    .description = "A diagonal that each accepted pair moves towards |yᵢ/sᵢ|",
    .options = options,
};
SECANT_EXPORT(&plugin);
