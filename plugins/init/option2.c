#include "curvature.h"

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    scales->zeta = scales->zeta_c = matrix_trace(pairs, secant_yy) / matrix_trace(pairs, secant_sy);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "option2",
    .description = "The paper's Option 2: ζ = ζᶜ = tr(YᵀY)/tr(SᵀY)",
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
