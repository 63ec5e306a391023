/* Plugins compiled against the second release's headers. Those that declare `lean` read all
 * that it promised them. */
#include <math.h>
#include <secant/plugin.h>

static bool reach_three_pairs(secant_context *context) {
    context->reach = 3;
    return true;
}

static void lean_init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    const size_t count = pairs->count < context->reach ? pairs->count : context->reach;
    const size_t oldest = pairs->count - 1;
    double zeta = secant_sy(pairs, 0, 0) / pairs->ss[0];
    for (size_t i = 0; i < count; i++) {
        zeta += secant_yy(pairs, i, i) / secant_sy(pairs, i, i);
    }
    scales->zeta = scales->zeta_c =
        zeta / (double)(count + 1) *
        (1 + 0.1 * tanh(secant_sy(pairs, oldest, 0) + pairs->sg[oldest]));
}

/* BFGS, unrolled: Ψ has each y and each Bs, in the matrix before that pair. */
static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    (void)context;
    const size_t k = pairs->count, width = 2 * k;
    compact->columns = width;
    for (size_t i = k; i-- > 0;) {
        double *bs = compact->psi + 2 * i * width, sbs = zeta * secant_ss(pairs, i, i);
        bs[i] = zeta;
        for (size_t c = 2 * i + 2; c < width; c++) {
            const double *column = compact->psi + c * width,
                         weight = compact->middle[c * width + c];
            double with_s = 0;
            for (size_t j = 0; j < k; j++) {
                with_s +=
                    column[j] * secant_ss(pairs, i, j) + column[k + j] * secant_sy(pairs, i, j);
            }
            for (size_t j = 0; j < width; j++) {
                bs[j] += weight * with_s * column[j];
            }
            sbs += weight * with_s * with_s;
        }
        bs[width + k + i] = 1;
        compact->middle[2 * i * (width + 1)] = -1 / sbs;
        compact->middle[(2 * i + 1) * (width + 1)] = 1 / secant_sy(pairs, i, i);
    }
}

static void first_loop(secant_context *context, const secant_pairs *pairs, double *alpha) {
    (void)context;
    for (size_t i = 0; i < pairs->count; i++) {
        alpha[i] = pairs->sg[i];
        for (size_t j = 0; j < i; j++) {
            alpha[i] -= alpha[j] * secant_sy(pairs, i, j);
        }
        alpha[i] /= secant_sy(pairs, i, i);
    }
}

static double second_loop(secant_context *context, const secant_pairs *pairs,
                          const secant_loops *loops) {
    double ghg = loops->qr;
    for (size_t i = pairs->count; i-- > 0;) {
        double yr = loops->yr[i];
        for (size_t j = i + 1; j < pairs->count; j++) {
            yr += loops->beta[j] * secant_sy(pairs, j, i);
        }
        loops->beta[i] = loops->alpha[i] - yr / secant_sy(pairs, i, i);
        ghg += loops->alpha[i] * loops->alpha[i] * secant_sy(pairs, i, i);
    }
    if (pairs->count > 0 && !(pairs->ss[0] > 0 && pairs->yy[0] > 0)) {
        context->host->fail(context, "the second loop was not given what it was promised");
    }
    return ghg;
}

static void lean_rule(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                      secant_revision *revision) {
    (void)context, (void)offer;
    if (pairs->count > 1) {
        const double across = secant_sy(pairs, 0, 1) + secant_sy(pairs, 1, 0);
        const double beside = secant_ss(pairs, 0, 1) * secant_yy(pairs, 1, 0);
        revision->s[1] = revision->y[pairs->count + 1] =
            -0.2 * across / secant_sy(pairs, 1, 1) / (1 + fabs(beside));
    }
}

/* The host takes the steps that keep this share, and the rest are Cauchy steps. */
static bool set_cut_share(secant_context *context) {
    context->cut_share = 0.9;
    context->cut_after = 2;
    return true;
}

static void lean_subproblem(secant_context *context, const secant_model *model, double radius,
                            secant_step *step) {
    (void)context;
    double gg = 0, gbg = 0;
    for (size_t i = 0; i < model->dimension; i++) {
        gg += model->g[i] * model->g[i];
        gbg += model->g[i] * model->g[i] * model->lambda[i];
    }
    const double t = fmin(gg / gbg, radius / sqrt(gg));
    for (size_t i = 0; i < model->dimension; i++) {
        step->z[i] = -t * model->g[i];
    }
    step->norm = t * sqrt(gg);
    step->decrease = t * (gg - t * gbg / 2);
}

static double follow_pair(void *user, size_t first, size_t count, float *d) {
    const secant_scaling *at = user;
    for (size_t i = first; i < first + count; i++) {
        const double s = at->s ? at->s[i] : at->s_unit * at->single_s[i];
        const double y = at->y ? at->y[i] : at->y_unit * at->single_y[i];
        d[i] = (float)(d[i] * (1 + 0.2 * tanh(s * y / at->abs_sy)));
    }
    return 0;
}

static void scale(secant_context *context, secant_scaling *scaling) {
    (void)context;
    if (scaling->s || scaling->single_s) {
        scaling->rewrite(scaling, follow_pair, scaling);
    }
}

/* It reads what no lean plugin could, and remembers its last ζ. */
static void plain_init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    double *last = context->state;
    const size_t oldest = pairs->count - 1;
    const double zeta = pairs->yy[0] / pairs->sy[0] *
                        (1 + 0.1 * tanh(pairs->yy[oldest] + pairs->yg[oldest] / pairs->gg));
    scales->zeta = scales->zeta_c = *last = *last > 0 ? sqrt(*last * zeta) : zeta;
}

static const secant_plugin plugins[] = {
    {SECANT_INIT, "old_lean", .create = reach_three_pairs, .init = lean_init, .lean = true},
    {SECANT_UPDATE, "old_lean", .update = update, .lean = true, .first_loop = first_loop,
     .second_loop = second_loop},
    {SECANT_PAIRS, "old_lean", .revise = lean_rule, .lean = true},
    {SECANT_SUBPROBLEM, "old_lean", .create = set_cut_share, .subproblem = lean_subproblem,
     .lean = true},
    {SECANT_SCALING, "old_lean", .scaling = scale, .lean = true},
    {SECANT_SCALING, "old_plain", .scaling = scale},
    {SECANT_INIT, "old_plain", .state_size = sizeof(double), .init = plain_init,
     .carry = secant_carry_state}};
SECANT_EXPORT(plugins, plugins + 1, plugins + 2, plugins + 3, plugins + 4, plugins + 5,
              plugins + 6);
