#include "steered.h"

static const secant_option options[] = {STEERING_OPTIONS(1.1, 1), {0}};

static const secant_plugin plugin = {
    STEERED_INIT,
    .name = "steered",
    .description = "The mean of `geometric`, lowered for as long as the steps fall short",
    .options = options,
    .init = steered_scales,
};
SECANT_EXPORT(&plugin);
