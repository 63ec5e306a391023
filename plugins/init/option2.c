#include "curvature.h"

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    scales->zeta = scales->zeta_c = matrix_trace(pairs, pairs->yy) / matrix_trace(pairs, pairs->sy);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "option2",
    .description = "The paper's Option 2: ζ = ζᶜ = tr(YᵀY)/tr(SᵀY)",
    .init = init,
    .lean = true,
};
SECANT_EXPORT(&plugin);
