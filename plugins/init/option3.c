#include "curvature.h"

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    scales->zeta = scales->zeta_c = matrix_trace(pairs, secant_sy) / matrix_trace(pairs, secant_ss);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "option3",
    .description = "The paper's Option 3: ζ = ζᶜ = tr(SᵀY)/tr(SᵀS)",
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
