/* The limited-memory symmetric rank-one update: Ψ = Y − ζS and M = C⁻¹, oldest pair first. M is
 * built by the update's own recursion, so that a pair whose denominator has vanished under the
 * present ζ can be passed over, where inverting C would fail. */
#include "compact.h"

#include <float.h>

enum { SKIP_TOLERANCE = OWN_OPTIONS };

static const secant_option options[] = {
    RANK_OPTIONS(0),
    {"skip_tolerance", "Keep a pair when |sᵀr| ≥ this·‖s‖‖r‖, where r = y − Bs", SECANT_REAL, 1e-8,
     0, 1, NULL},
    {0},
};

static bool keep(secant_context *context, const secant_candidate *pair) {
    const double least = context->options[SKIP_TOLERANCE] * sqrt(pair->ss) * sqrt(pair->rr);
    return pair->sr != 0 && fabs(pair->sr) >= least;
}

/* M += weight·vvᵀ, where v may be shorter than M is wide. */
static void add_outer_product(secant_compact *compact, double weight, const double *v,
                              size_t length) {
    for (size_t i = 0; i < length; i++) {
        const double scaled = weight * v[i];
        for (size_t j = 0; j < length; j++) {
            compact->middle[i * compact->columns + j] += scaled * v[j];
        }
    }
}

/* Adds rrᵀ/sᵀr for pair i, where r = y − Bs = Ψ·residual. */
static void add_pair(secant_compact *compact, const used_pairs *used, double zeta, size_t i) {
    const size_t k = used->count;
    double *psi_s = used->work;
    double *residual = psi_s + k;
    for (size_t j = 0; j <= i; j++) {
        psi_s[j] = used->sy[i * k + j] - zeta * used->ss[i * k + j];
    }
    sum_rows((row_sum){i, i + 1, psi_s, 1, compact->middle, k}, residual);
    double denominator = 0;
    double terms = fabs(zeta);
    for (size_t j = 0; j <= i; j++) {
        residual[j] = (i == j) - residual[j];
        denominator += residual[j] * psi_s[j];
        terms += fabs(residual[j] * psi_s[j]);
    }
    if (fabs(denominator) > 256 * DBL_EPSILON * terms) {
        add_outer_product(compact, 1 / denominator, residual, i + 1);
    }
}

static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    const used_pairs *used = use_all_pairs(context, pairs, false);
    append_columns(compact, pairs, used, -zeta, 1);
    for (size_t i = 0; i < used->count; i++) {
        add_pair(compact, used, zeta, i);
    }
    finish_compact(context, compact, pairs);
}

static const secant_plugin plugin = {
    .kind = SECANT_UPDATE,
    .name = "lsr1",
    .description = "The limited-memory symmetric rank-one update",
    .options = options,
    .state_size = sizeof(used_pairs),
    .create = used_pairs_create,
    .keep = keep,
    .update = update,
};
SECANT_EXPORT(&plugin);
