/* MSS asks one symmetric matrix to fit every pair. Where f is not quadratic SᵀY is not symmetric,
 * and nearly dependent steps magnify the difference. BFGS lets newer pairs overwrite older ones. */
#include <math.h>
#include <secant/plugin.h>

enum { ASYMMETRY, REMAINDER };

static const secant_option options[] = {
    [ASYMMETRY] = {"asymmetry",
                   "The most that a pair may add to ‖SᵀY − YᵀS‖, with the steps made conjugate and "
                   "sᵀy = 1",
                   SECANT_REAL, 0.3, 0, INFINITY, NULL},
    [REMAINDER] = {"remainder", "The share of its sᵀy that must survive being made conjugate",
                   SECANT_REAL, 0.01, 1e-12, 1, NULL},
    {0},
};

/* The kept steps, newest first, made conjugate: each row has their coefficients in S. */
typedef struct {
    double *rows, *image, *skew;
} conjugate_basis;

static bool create(secant_context *context) {
    conjugate_basis *basis = context->state;
    const size_t k = context->memory + 1;
    basis->rows = context->host->allocate(context, k * k, sizeof(double));
    basis->image = context->host->allocate(context, k, sizeof(double));
    basis->skew = context->host->allocate(context, k, sizeof(double));
    return basis->rows && basis->image && basis->skew;
}

static double dot(size_t count, const double *u, const double *v) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += u[i] * v[i];
    }
    return sum;
}

/* Multiplies u, which ends at pair `last`, by MSS's SᵀBS and by SᵀY − YᵀS. */
static void multiply(const secant_pairs *pairs, const double *weights, const double *u, size_t last,
                     conjugate_basis *basis) {
    const double *sy = secant_products(pairs, SECANT_SY);
    for (size_t i = 0; i <= last; i++) {
        basis->image[i] = basis->skew[i] = 0;
        for (size_t j = 0; j <= last; j++) {
            const double direct = sy[i * pairs->count + j] * weights[j];
            const double mirrored = sy[j * pairs->count + i] * weights[i];
            basis->image[i] += (j < i ? direct : mirrored) * u[j];
            basis->skew[i] += (direct - mirrored) * u[j];
        }
    }
}

/* Adds the pair to the basis if it fits the newer ones. */
static bool admit(const secant_context *context, const secant_pairs *pairs, const double *weights,
                  size_t age) {
    conjugate_basis *basis = context->state;
    const size_t k = pairs->count;
    double *u = basis->rows + age * k;
    for (size_t i = 0; i < k; i++) {
        u[i] = i == age;
    }
    multiply(pairs, weights, u, age, basis);
    const double own = basis->image[age];
    for (const double *newer = basis->rows; newer < u; newer += k) {
        const double along = dot(age, newer, basis->image);
        for (size_t i = 0; i < age; i++) {
            u[i] -= along * newer[i];
        }
    }
    multiply(pairs, weights, u, age, basis);
    const double left = dot(age + 1, u, basis->image);
    double asymmetry = 0;
    for (const double *newer = basis->rows; newer < u; newer += k) {
        asymmetry = hypot(asymmetry, dot(age, newer, basis->skew));
    }
    if (!(left > 0 && left >= context->options[REMAINDER] * own &&
          asymmetry / sqrt(left) <= context->options[ASYMMETRY])) {
        return false;
    }
    for (size_t i = 0; i <= age; i++) {
        u[i] /= sqrt(left);
    }
    return true;
}

static void revise(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                   secant_revision *revision) {
    (void)offer;
    size_t fitting = 0;
    while (!revision->drop[0] && fitting < pairs->count &&
           admit(context, pairs, revision->weights, fitting)) {
        fitting++;
    }
    for (size_t age = fitting; fitting > 0 && age < pairs->count; age++) {
        revision->drop[age] = true;
    }
}

static const secant_plugin plugin = {
    .kind = SECANT_PAIRS,
    .name = "consistent",
    .description = "Keeps only as many of the newest pairs as one symmetric positive definite "
                   "matrix nearly fits",
    .options = options,
    .state_size = sizeof(conjugate_basis),
    .create = create,
    .revise = revise,
    .replaceable = true,
    .on_demand = true,
};
SECANT_EXPORT(&plugin);
