#include <secant/plugin.h>

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    scales->zeta = scales->zeta_c = secant_sy(pairs, 0, 0) / secant_ss(pairs, 0, 0);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "obb",
    .description = "Barzilai and Borwein's other choice, ζ = ζᶜ = sᵀy/sᵀs",
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
