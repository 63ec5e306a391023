#include "curvature.h"

#include <math.h>

enum { DECAY, FACTOR, TO_LARGEST };

static const secant_option options[] = {
    [DECAY] = {"decay", "A pair's weight in the mean, relative to the next newer one's",
               SECANT_REAL, 0.25, 0, 1, NULL},
    [FACTOR] = {"factor", "ζᶜ is this times the mean", SECANT_REAL, 1, 0.01, 100, NULL},
    [TO_LARGEST] = {"to_largest", "ζ = ζᶜ·(largest yᵀy/sᵀy ÷ mean)^this", SECANT_REAL, 0, -1, 2,
                    NULL},
    {0},
};

/* Older pairs are left out, which spares a lean run their products. */
static const double LEAST_WEIGHT = 1e-7;

static bool create(secant_context *context) {
    context->lean = context->options[TO_LARGEST] == 0; /* with ζ ≠ ζᶜ every step needs the model */
    size_t reach = 1;
    for (double weight = context->options[DECAY]; weight >= LEAST_WEIGHT && reach < context->reach;
         reach++) {
        weight *= context->options[DECAY];
    }
    context->reach = reach;
    return true;
}

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    double logs = 0;
    double weights = 0;
    double weight = 1;
    for (size_t i = 0; i < pairs->count && weight >= LEAST_WEIGHT; i++) {
        /* L-SR1 also stores pairs of negative curvature. */
        if (secant_sy(pairs, i, i) > 0) {
            logs += weight * log(curvature(pairs, i));
            weights += weight;
            weight *= context->options[DECAY];
        }
    }
    if (weights > 0) {
        const double mean = exp(logs / weights);
        scales->zeta_c = context->options[FACTOR] * mean;
        const double power = context->options[TO_LARGEST];
        scales->zeta =
            scales->zeta_c * (power == 0 ? 1 : pow(largest_curvature(pairs) / mean, power));
    }
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "geometric",
    .description = "A geometric mean of the stored pairs' yᵀy/sᵀy, weighted towards the newest",
    .options = options,
    .create = create,
    .init = init,
    .lean = true,
};
SECANT_EXPORT(&plugin);
