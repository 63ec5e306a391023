/* The limited-memory Powell symmetric Broyden update. With the pairs oldest first and U the upper
 * triangle of SᵀS, M = [[0, U], [Uᵀ, C]]⁻¹ is the two-block form with X = U⁻¹. */
#include "two_block.h"

static const secant_option options[] = {RANK_OPTIONS(1e-4), {0}};

static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    const used_pairs *used = use_all_pairs(context, pairs, false);
    double *inverse = used->work;
    double *work = inverse + used->count * used->count;
    invert_transposed(used->count, used->ss, used->count, inverse, work);
    transpose_square(used->count, inverse);
    two_block_form(compact, pairs, used, zeta, 0, inverse, work);
    finish_compact(context, compact, pairs);
}

static const secant_plugin plugin = {
    .kind = SECANT_UPDATE,
    .name = "lpsb",
    .description = "The limited-memory Powell symmetric Broyden update",
    .options = options,
    .state_size = sizeof(used_pairs),
    .create = used_pairs_create,
    .update = update,
};
SECANT_EXPORT(&plugin);
