/* The MSS matrix of mended pairs is [A c; cᵀ ζ], and so positive definite if ζ > cᵀA⁻¹c. With
 * ζ = ζᶜ + cᵀA⁻¹c, the direction that the newest y has opened has the curvature ζᶜ once the known
 * ones have relaxed, as all unknown directions have. */
#include "../update/mended.h"

enum { SHARE, RANK_TOLERANCE };

static const secant_option options[] = {
    [SHARE] = {"share", "ζ gains this times cᵀA⁻¹c; from 1 on, MSS is positive definite",
               SECANT_REAL, 1, 0, 100, NULL},
    [RANK_TOLERANCE] = {"rank_tolerance", "As the update's", SECANT_REAL, 1e-8, 0, 0.5, NULL},
    {0},
};

typedef struct {
    secant_context *steered;
    mended_pairs mended;
} workspace;

static bool create(secant_context *context) {
    workspace *work = context->state;
    secant_error error = {0};
    work->steered =
        context->callees->start(context, "steered", context->extra, context->extra_count, &error);
    if (!work->steered) {
        return context->host->fail(context, "%s", error.message);
    }
    return mended_create(context, &work->mended);
}

static void destroy(secant_context *context) {
    const workspace *work = context->state;
    context->callees->stop(work->steered);
}

static void pass_on_failure(secant_context *context, const secant_context *callee) {
    const char *failure = context->callees->failure(callee);
    if (failure) {
        context->host->fail(context, "%s", failure);
    }
}

static void carry(secant_context *context, secant_carrier *carrier) {
    secant_context *steered = ((workspace *)context->state)->steered;
    if (steered->plugin->carry) {
        steered->plugin->carry(steered, carrier);
        pass_on_failure(context, steered);
    }
}

/* H has the curvature ζᶜ + cᵀA⁻¹c along z, since BFGS leaves its inverse alone outside span(S). */
static double coupling(const mended_pairs *mended) {
    if (mended->width == mended->rank) {
        return 0;
    }
    mended_row(mended, mended->rank, mended->row);
    return fmax(0, mended->row[mended->rank]);
}

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    const double *option = context->options;
    workspace *work = context->state;
    work->steered->run = context->run;
    work->steered->plugin->init(work->steered, pairs, scales);
    pass_on_failure(context, work->steered);
    mend(context, &work->mended, pairs, scales->zeta_c, option[RANK_TOLERANCE]);
    scales->zeta = scales->zeta_c + option[SHARE] * coupling(&work->mended);
}

static const secant_plugin plugin = {
    .kind = SECANT_INIT,
    .name = "mended",
    .description = "ζᶜ from `steered`, which gets all other options, and ζ above it by what keeps "
                   "MSS with mended pairs positive definite",
    .options = options,
    .open_options = true,
    .state_size = sizeof(workspace),
    .create = create,
    .destroy = destroy,
    .carry = carry,
    .init = init,
    .replaceable = true,
};
SECANT_EXPORT(&plugin);
