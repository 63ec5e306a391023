#include "curvature.h"

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    scales->zeta = largest_curvature(pairs);
    scales->zeta_c = curvature(pairs, 0);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "option4",
    .description = "The paper's Option 4: ζ is the largest stored yᵀy/sᵀy, and ζᶜ the newest",
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
