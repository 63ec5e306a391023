#include <secant/plugin.h>

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    (void)pairs;
    scales->zeta = scales->zeta_c = 1;
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "identity",
    .description = "ζ = ζᶜ = 1",
    .init = init,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
