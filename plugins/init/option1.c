#include "curvature.h"

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    scales->zeta = scales->zeta_c = curvature(pairs, 0);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "option1",
    .description = "The paper's Option 1: ζ = ζᶜ = yᵀy/sᵀy of the newest pair",
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
