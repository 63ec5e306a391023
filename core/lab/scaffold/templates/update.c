/* An update: B = zeta I + Psi M Psi', from the inner products of the stored pairs. This one is
 * BFGS on the newest pair alone: B = zeta I - zeta s s'/s's + y y'/s'y. Each step then solves an
 * eigenproblem; `lean` and `spans_pairs`, in secant/plugin.h, say how an update can avoid that. */
#include <secant/plugin.h>

#include <math.h>

/* Change one with: --set update.min_cosine=1e-4 */
enum { MIN_COSINE };
static const secant_option options[] = {
    [MIN_COSINE] = {"min_cosine", "Of s and y, in a stored pair", SECANT_REAL, 1e-8, 0, 1, NULL},
    {0},
};

static bool keep(secant_context *context, const secant_candidate *pair) {
    return pair->sy > context->options[MIN_COSINE] * sqrt(pair->ss) * sqrt(pair->yy);
}

/* Each column of Psi is a row of `psi`: the coefficients of s_0, s_1, ..., then y_0, y_1, ...
 * Pair 0 is the newest. Both arrays arrive as zeros. */
static void update(secant_context *context, const secant_pairs *pairs, double zeta,
                   secant_compact *compact) {
    (void)context;
    const size_t count = pairs->count;
    double *first = compact->psi;
    double *second = compact->psi + 2 * count;
    compact->columns = 2;
    first[0] = 1;      /* s_0 */
    second[count] = 1; /* y_0 */
    compact->middle[0] = -zeta / secant_ss(pairs, 0, 0);
    compact->middle[3] = 1 / secant_sy(pairs, 0, 0);
}

static const secant_plugin plugin = {
    .kind = SECANT_UPDATE,
    .name = "@NAME@",
    .description = "BFGS on the newest pair",
    .options = options,
    .keep = keep,
    .update = update,
};
SECANT_EXPORT(&plugin);
