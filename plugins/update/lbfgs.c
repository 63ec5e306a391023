/* The limited-memory BFGS update, with Ψ = [S, Y] and the oldest pair first. M is built by the
 * update's own recursion, B ← B − BssᵀB/sᵀBs + yyᵀ/sᵀy, with each Bs held as coefficients in Ψ. */
#include "compact.h"

static const secant_option options[] = {RANK_OPTIONS(0), {0}};

static void add_pair(secant_compact *compact, const used_pairs *used, double zeta, size_t i) {
    const size_t k = used->count;
    double *psi_s = used->work;
    double *image = psi_s + 2 * k;
    memcpy(psi_s, used->ss + i * k, k * sizeof *psi_s);
    memcpy(psi_s + k, used->sy + i * k, k * sizeof *psi_s);
    memset(image, 0, 2 * k * sizeof *image);
    image[i] = zeta;
    for (size_t l = 0; l < k + i; l++) {
        for (size_t j = 0; j < k + i; j++) {
            image[j] += psi_s[l] * compact->middle[l * 2 * k + j];
        }
    }
    double curvature = 0;
    for (size_t j = 0; j < k + i; j++) {
        curvature += psi_s[j] * image[j];
    }
    /* Both are positive but for rounding. */
    if (curvature > 0 && used->sy[i * k + i] > 0) {
        add_outer_product(compact, -1 / curvature, image, k + i);
        compact->middle[(k + i) * (2 * k + 1)] += 1 / used->sy[i * k + i];
    }
}

static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    const used_pairs *used = use_all_pairs(context, pairs, false);
    append_columns(compact, pairs, used, 1, 0);
    append_columns(compact, pairs, used, 0, 1);
    for (size_t i = 0; i < used->count; i++) {
        add_pair(compact, used, zeta, i);
    }
    finish_compact(context, compact, pairs);
}

/* The two-loop recursion (Nocedal, 1980), on inner products. */
static void first_loop(secant_context *context, const secant_pairs *pairs, double *alpha) {
    (void)context;
    const double *sg = secant_products(pairs, SECANT_SG);
    const double *with_s = secant_products(pairs, SECANT_SY_LOWER);
    for (size_t i = 0; i < pairs->count; i++, with_s += pairs->count) {
        double sq = sg[i];
        for (size_t newer = 0; newer < i; newer++) {
            sq -= alpha[newer] * with_s[newer];
        }
        alpha[i] = with_s[i] > 0 ? sq / with_s[i] : 0;
    }
}

/* Until its turn comes, β holds each y's product with what the older pairs have made of r. */
static double second_loop(secant_context *context, const secant_pairs *pairs,
                          const secant_loops *loops) {
    (void)context;
    const double *lower = secant_products(pairs, SECANT_SY_LOWER);
    double *beta = memcpy(loops->beta, loops->yr, pairs->count * sizeof *beta);
    double ghg = loops->qr;
    for (size_t i = pairs->count; i-- > 0;) {
        const double *with_s = lower + i * pairs->count;
        const double sy = with_s[i];
        const double own = sy > 0 ? loops->alpha[i] - beta[i] / sy : 0;
        for (size_t newer = 0; newer < i; newer++) {
            beta[newer] += own * with_s[newer];
        }
        beta[i] = own;
        ghg += loops->alpha[i] * sy * loops->alpha[i];
    }
    return ghg;
}

/* The loops use every column. */
static bool create(secant_context *context) {
    context->lean = context->options[RANK_TOLERANCE] == 0 && context->options[RANK_SCALED] != 0;
    return used_pairs_create(context);
}

static const secant_plugin plugin = {
    .kind = SECANT_UPDATE,
    .name = "lbfgs",
    .description = "The limited-memory BFGS update",
    .options = options,
    .state_size = sizeof(used_pairs),
    .create = create,
    .update = update,
    .lean = true,
    .first_loop = first_loop,
    .second_loop = second_loop,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
