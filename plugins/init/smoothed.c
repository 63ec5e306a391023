#include "steered.h"

static const secant_option options[] = {STEERING_OPTIONS(0.5, 1.3, 2), {0}};

static const secant_plugin plugin = {
    STEERED_INIT,
    .name = "smoothed",
    .description = "As `steered`, with a mean over more pairs, which may be lowered further",
    .options = options,
};
SECANT_EXPORT(&plugin);
