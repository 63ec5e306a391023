#include "curvature.h"

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    double sum = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        sum += curvature(pairs, i);
    }
    scales->zeta = largest_curvature(pairs);
    scales->zeta_c = sum / (double)pairs->count;
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "option5",
    .description = "The paper's Option 5: ζ is the largest stored yᵀy/sᵀy, and ζᶜ their mean",
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
