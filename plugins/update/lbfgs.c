/* The limited-memory BFGS update, with Ψ = [S, Y] and the oldest pair first. Unrolled, it is
 * B = ζI + Σ (yᵢyᵢᵀ/sᵢᵀyᵢ − bᵢbᵢᵀ/sᵢᵀbᵢ), where bᵢ = Bᵢsᵢ and Bᵢ has the pairs before i (Nocedal
 * and Wright, Numerical Optimization, section 7.2). Summing the outer products only at the end
 * loses far fewer digits than reading each bᵢ from a partial M. */
#include "compact.h"

static const secant_option options[] = {RANK_OPTIONS(0), {0}};

/* Here Ψ's columns alternate, s₀ y₀ s₁ y₁ …, so that what the first pairs need comes first. */
typedef struct {
    size_t k;
    double *products; /* 2k × k: of Ψ's column for pair i with the steps from sᵢ on */
    double *images;   /* k × 2k: the coefficients of bᵢ in Ψ */
    double *with_b;   /* k × k: the products of bᵢ with the steps from sᵢ on */
    double *curvatures; /* 2k: −1/sᵢᵀbᵢ and 1/sᵢᵀyᵢ, or zeros for a pair that is passed over */
    double *weights; /* 2k */
} unrolled;

/* bᵢ = ζsᵢ + Σ (yₗ·yₗᵀsᵢ/sₗᵀyₗ − bₗ·bₗᵀsᵢ/sₗᵀbₗ), over the older pairs. */
static void find_image(const unrolled *form, const used_pairs *used, double zeta, size_t i) {
    const size_t k = form->k;
    double *image = form->images + 2 * i * k;
    for (size_t l = 0; l < i; l++) {
        form->weights[l] = form->curvatures[2 * l] * form->with_b[l * k + i];
    }
    sum_rows((row_sum){i, 2 * i, form->weights, 1, form->images, 2 * k}, image);
    for (size_t l = 0; l < i; l++) {
        image[2 * l + 1] += form->curvatures[2 * l + 1] * used->sy[i * k + l];
    }
    image[2 * i] = zeta;
}

static void add_pair(const unrolled *form, const used_pairs *used, double zeta, size_t i) {
    const size_t k = form->k;
    double *image = form->images + 2 * i * k;
    double *with_b = form->with_b + i * k;
    for (size_t j = i; j < k; j++) {
        form->products[2 * i * k + j] = used->ss[i * k + j];
        form->products[(2 * i + 1) * k + j] = used->sy[j * k + i];
    }
    find_image(form, used, zeta, i);
    sum_rows((row_sum){2 * i + 1, k - i, image, 1, form->products + i, k}, with_b + i);
    /* Both are positive but for rounding. */
    if (with_b[i] > 0 && used->sy[i * k + i] > 0) {
        form->curvatures[2 * i] = -1 / with_b[i];
        form->curvatures[2 * i + 1] = 1 / used->sy[i * k + i];
    } else {
        form->curvatures[2 * i] = form->curvatures[2 * i + 1] = 0;
        memset(with_b, 0, k * sizeof *with_b);
        memset(image, 0, 2 * k * sizeof *image);
    }
}

/* Row a of M up to its diagonal, and the mirror image. The products have served, and lend a row. */
static void fill_middle(const unrolled *form, size_t a, double *middle) {
    const size_t k = form->k;
    const size_t oldest = a / 2;
    const double *images = form->images + oldest * 2 * k;
    double *row = form->products;
    for (size_t l = 0; l < k - oldest; l++) {
        form->weights[l] = form->curvatures[2 * (oldest + l)] * images[l * 2 * k + a];
    }
    sum_rows((row_sum){k - oldest, a + 1, form->weights, 1, images, 2 * k}, row);
    row[a] += a % 2 ? form->curvatures[a] : 0;
    const size_t c = a % 2 * k + oldest;
    for (size_t b = 0; b <= a; b++) {
        const size_t d = b % 2 * k + b / 2;
        middle[c * 2 * k + d] = middle[d * 2 * k + c] = row[b];
    }
}

static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    const used_pairs *used = use_all_pairs(context, pairs, false);
    append_columns(compact, pairs, used, 1, 0);
    append_columns(compact, pairs, used, 0, 1);
    const size_t k = used->count;
    const unrolled form = {.k = k,
                           .products = used->work,
                           .images = used->work + 2 * k * k,
                           .with_b = compact->middle, /* until M is filled in */
                           .curvatures = used->work + 4 * k * k,
                           .weights = used->work + 4 * k * k + 2 * k};
    memset(form.images, 0, 2 * k * k * sizeof *form.images);
    for (size_t i = 0; i < k; i++) {
        add_pair(&form, used, zeta, i);
    }
    for (size_t a = 0; a < 2 * k; a++) {
        fill_middle(&form, a, compact->middle);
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
    .spans_pairs = true,
};
SECANT_EXPORT(&plugin);
