#include "steered.h"

static const secant_option options[] = {STEERING_OPTIONS(0.25, 1.1, 1), {0}};

static const secant_plugin plugin = {
    STEERED_INIT,
    .name = "steered",
    .description = "The mean of `geometric`, lowered for as long as the steps fall short",
    .options = options,
};
SECANT_EXPORT(&plugin);
