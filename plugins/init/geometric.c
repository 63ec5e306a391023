#include "geometric.h"

static const secant_option options[] = {GEOMETRIC_OPTIONS, {0}};

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    geometric_scales(context, pairs, 1, scales);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "geometric",
    .description = "A geometric mean of the stored pairs' yᵀy/sᵀy, weighted towards the newest",
    .options = options,
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
