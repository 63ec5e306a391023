/* The multipoint symmetric secant update. With the pairs newest first and W = (SᵀS)⁻¹, it is the
 * two-block form with X = W. */
#include "two_block.h"

enum { SYMMETRIZATION = OWN_OPTIONS };
enum { NEWEST, OLDEST, AVERAGE };

static const secant_option options[] = {
    RANK_OPTIONS(1e-4),
    {"symmetrization",
     "Which of sᵢᵀyⱼ and sⱼᵀyᵢ becomes sᵢᵀBsⱼ: that with the newer y, the older y, or their mean. "
     "Only the first keeps Bs = y for the newest pair",
     SECANT_CHOICE, NEWEST, .choices = "newest|oldest|average"},
    {0},
};

/* Below this, a pivot of SᵀS is so near its rounding error that W would be noise. */
static const double LEAST_TOLERANCE = 1e-10;

/* Keeps the pairs that the first `rank` pivots name, still newest first, and renames the pivots. */
static void keep_pivots(used_pairs *used, const secant_pairs *pairs, size_t rank, size_t *order) {
    bool dropped[SECANT_MAX_MEMORY] = {false};
    size_t place[SECANT_MAX_MEMORY];
    for (size_t i = rank; i < pairs->count; i++) {
        dropped[order[i]] = true;
    }
    used->count = 0;
    for (size_t i = 0; i < pairs->count; i++) {
        place[i] = used->count;
        used->index[used->count] = i;
        used->count += !dropped[i];
    }
    for (size_t i = 0; i < rank; i++) {
        order[i] = place[order[i]];
    }
    used_pairs_gather(used, pairs);
}

/* The first rank check keeps the pairs whose steps are independent. It leaves in `work` the factor
 * R of their SᵀS, in the given order, with rows as wide as the stored pairs are many. */
static used_pairs *use_independent_pairs(secant_context *context, const secant_pairs *pairs,
                                         size_t *order) {
    used_pairs *used = use_all_pairs(context, pairs, true);
    const size_t k = pairs->count;
    const bool is_scaled = context->options[RANK_SCALED] != 0;
    const double tolerance = fmax(context->options[RANK_TOLERANCE], LEAST_TOLERANCE);
    memcpy(used->work, is_scaled ? used->ss : pairs->ss, k * k * sizeof(double));
    const size_t rank = context->host->pivoted_cholesky(k, used->work, tolerance, order);
    for (size_t i = 0; !is_scaled && i < rank; i++) {
        for (size_t j = i; j < rank; j++) {
            used->work[i * k + j] *= used->scale[order[j]];
        }
    }
    if (rank < k) {
        keep_pivots(used, pairs, rank, order);
    }
    return used;
}

/* Overwrites R with the k×k matrix W = R⁻¹R⁻ᵀ. `work` holds k·(k + 1) numbers. */
static void invert_gram(size_t k, double *w, size_t stride, const size_t *order, double *work) {
    double *row = work + k * k;
    invert_transposed(k, w, stride, work, row);
    for (size_t i = 0; i < k; i++) {
        sum_rows((row_sum){k - i, i + 1, work + i * k + i, k, work + i * k, k}, row);
        for (size_t j = 0; j <= i; j++) {
            w[order[i] * k + order[j]] = w[order[j] * k + order[i]] = row[j];
        }
    }
}

static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    static const double upper_share[] = {[NEWEST] = 1, [OLDEST] = 0, [AVERAGE] = 0.5};
    size_t order[SECANT_MAX_MEMORY];
    const used_pairs *used = use_independent_pairs(context, pairs, order);
    double *w = used->work;
    double *work = w + pairs->count * pairs->count;
    invert_gram(used->count, w, pairs->count, order, work);
    two_block_form(compact, pairs, used, zeta, upper_share[(int)context->options[SYMMETRIZATION]],
                   w, work);
    finish_compact(context, compact, pairs);
}

static const secant_plugin plugin = {
    .kind = SECANT_UPDATE,
    .name = "mss",
    .description = "The multipoint symmetric secant update, with rank checks on SᵀS and ΨᵀΨ",
    .options = options,
    .state_size = sizeof(used_pairs),
    .create = used_pairs_create,
    .update = update,
};
SECANT_EXPORT(&plugin);
