#include <secant/plugin.h>

static void revise(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                   secant_revision *revision) {
    (void)context, (void)pairs;
    revision->drop[0] |= !offer->accepted;
}

static const secant_plugin plugin = {
    .kind = SECANT_PAIRS,
    .name = "skip_rejected",
    .description = "Stores no pair from a rejected step",
    .revise = revise,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
