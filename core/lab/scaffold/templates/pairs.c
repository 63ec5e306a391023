/* A rule for the stored pairs. This one is Powell's damping: where s'y is far below the model's
 * curvature s'Bs, it mixes y with Bs until s'y is a fixed share of s'Bs. */
#include <secant/plugin.h>

/* Change one with: --set pairs.share=0.1 */
enum { SHARE };
static const secant_option options[] = {
    [SHARE] = {"share", "The least s'y, over s'Bs", SECANT_REAL, 0.2, 1e-3, 0.99, NULL},
    {0},
};

/* Pair 0 is the one on offer. The revision arrives as no change: see secant_revision. */
static void revise(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                   secant_revision *revision) {
    const double share = context->options[SHARE];
    if (offer->sbs > 0 && offer->sy < share * offer->sbs) {
        const double theta = (1 - share) * offer->sbs / (offer->sbs - offer->sy);
        revision->y[pairs->count] = theta; /* the coefficient of y_0 in [S Y] */
        revision->y_of_bs = 1 - theta;
        revision->drop[0] = false;
    }
}

static const secant_plugin plugin = {
    .kind = SECANT_PAIRS,
    .name = "@NAME@",
    .description = "Powell's damping",
    .options = options,
    .revise = revise,
    .on_demand =
        true, /* it reads products only through secant_sy and its kin, and pays for those */
};
SECANT_EXPORT(&plugin);
