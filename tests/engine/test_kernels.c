/* Each set of kernels that this processor can run, against CBLAS, at awkward lengths. */
#include "oracle.h"
#include "space/kernels/passes.h"
#include "space/kernels/two_loop_kernels.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <math.h>

enum { COLUMNS = 2 * MOST_PAIRS + 1, X = COLUMNS, S, X_TRIAL, G_TRIAL, Y, WORK, VECTORS };

typedef struct {
    arena memory;
    pass_plan plan;
    int n;
    double *v[VECTORS];
    kernel_basis basis;
    double sums[KERNEL_MAX_SUMS];
} bench;

static float *random_floats(bench *b) {
    float *values = arena_take(&b->memory, b->plan.length, sizeof *values);
    for (size_t i = 0; i < b->plan.length; i++) {
        values[i] = i < (size_t)b->n ? (float)exp(gaussian()) : 1;
    }
    return values;
}

static void prepare(bench *b, const kernel_set *kernels, size_t n, unsigned variant) {
    *b = (bench){.n = (int)n};
    seed_random(n + variant);
    b->plan = pass_plan_create(&b->memory, n, VECTORS, KERNEL_MAX_SUMS, 2, KERNEL_TILE);
    b->plan.kernels = kernels;
    double *vectors = pass_vectors(&b->memory, VECTORS * pass_stride(b->plan.length));
    for (size_t i = 0; i < VECTORS; i++) {
        b->v[i] = vectors + i * pass_stride(b->plan.length);
        fill_gaussian(n, b->v[i]);
    }
    b->basis = (kernel_basis){(n + variant) % (MOST_PAIRS + 1), (const double *const *)b->v,
                              variant % 2 ? random_floats(b) : NULL, variant / 2 % 2};
}

static void for_each_case(void (*check)(bench *)) {
    static const size_t lengths[] = {1, 2, 7, 8, 31, 32, 33, 100, 1001, 8193, 33001};
    for (size_t set = 0; kernels_available(set); set++) {
        for (unsigned i = 0; i < 4 * sizeof lengths / sizeof *lengths; i++) {
            bench b;
            prepare(&b, kernels_available(set), lengths[i / 4], i % 4);
            check(&b);
            arena_free(&b.memory);
        }
    }
}

/* D^power·v, in the work vector. */
static const double *weighted(bench *b, const double *v, int power) {
    for (int i = 0; i < b->n; i++) {
        const double d = b->basis.metric && power != 0 ? b->basis.metric[i] : 1;
        b->v[WORK][i] = power > 0 ? v[i] * d : v[i] / d;
    }
    return b->v[WORK];
}

static void check_product(bench *b, double ours, const double *u, const double *v, int power) {
    const double *w = weighted(b, v, power);
    cr_assert_float_eq(ours, cblas_ddot(b->n, u, 1, w, 1),
                       1e-13 * cblas_dnrm2(b->n, u, 1) * cblas_dnrm2(b->n, w, 1), "%s, n = %d",
                       b->plan.kernels->name, b->n);
}

/* It overwrites `expected`. */
static void check_vector(const bench *b, const double *ours, double *expected) {
    cblas_daxpy(b->n, -1, ours, 1, expected, 1);
    cr_assert_leq(cblas_dasum(b->n, expected, 1), 1e-13 * b->n, "%s", b->plan.kernels->name);
    cr_assert_eq(cblas_dasum((int)b->plan.length - b->n, ours + b->n, 1), 0, "the padding");
}

static void check_step(bench *b) {
    const size_t pairs = b->basis.pairs;
    double coefficients[COLUMNS];
    fill_gaussian(COLUMNS, coefficients);
    const step_job job = {b->basis, coefficients, b->v[X], b->v[S], .x_trial = b->v[X_TRIAL]};
    pass_run(&b->plan, b->plan.kernels->step, &job, 2 * pairs + 2, b->sums);
    cblas_dscal(b->n, 0, b->v[Y], 1);
    for (size_t c = 0; c <= 2 * pairs; c++) {
        cblas_daxpy(b->n, coefficients[c], weighted(b, b->v[c], -(c >= pairs)), 1, b->v[Y], 1);
        check_product(b, b->sums[c], b->v[c], b->v[S], c < pairs);
    }
    check_product(b, b->sums[2 * pairs + 1], b->v[S], b->v[S], 1);
    check_vector(b, b->v[S], b->v[Y]);
    cblas_daxpy(b->n, 1, b->v[S], 1, b->v[X], 1);
    check_vector(b, b->v[X_TRIAL], b->v[X]);
}

static void check_pair(bench *b) {
    const size_t count = 2 * b->basis.pairs + 1;
    const pair_job job = {b->basis, b->v[S], b->v[G_TRIAL], .y = b->v[Y]};
    pass_run(&b->plan, b->plan.kernels->pair, &job, 2 * count + 2 + PAIR_OWN_SUMS, b->sums);
    for (size_t c = 0; c <= count; c++) {
        const int power = -(c >= b->basis.pairs && c < count);
        check_product(b, b->sums[2 * c], b->v[c < count ? c : S], b->v[Y], power);
        check_product(b, b->sums[2 * c + 1], b->v[c < count ? c : S], b->v[G_TRIAL], power);
    }
    const double *own = b->sums + 2 * count + 2;
    check_product(b, own[SUM_YY], b->v[Y], b->v[Y], -1);
    check_product(b, own[SUM_YG], b->v[Y], b->v[G_TRIAL], -1);
    check_product(b, own[SUM_GG], b->v[G_TRIAL], b->v[G_TRIAL], -1);
    if (b->basis.metric) {
        check_product(b, own[SUM_PLAIN_GG], b->v[G_TRIAL], b->v[G_TRIAL], 0);
        cblas_dtbmv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, b->n, 0, b->v[Y], 1,
                    b->v[S], 1);
        cr_assert_float_eq(own[SUM_ABSOLUTE_SY], cblas_dasum(b->n, b->v[S], 1), 1e-13 * b->n);
    }
    cblas_daxpy(b->n, -1, b->v[count - 1], 1, b->v[G_TRIAL], 1);
    check_vector(b, b->v[Y], b->v[G_TRIAL]);
}

/* Each vector has itself, another of its kind and the other vector among its terms. */
static void check_combine_and_norm(bench *b) {
    const kernel_term of_s[] = {{b->v[S], 1, 0}, {b->v[0], -0.3, 0}, {b->v[Y], 0.5, 0}};
    const kernel_term of_y[] = {{b->v[Y], 0.7, 0}, {b->v[1], 2, 0}, {b->v[S], -1, 0}};
    for (int i = 0; i < b->n; i++) {
        const double d = b->basis.metric ? b->basis.metric[i] : 1;
        b->v[2][i] = b->v[S][i] - 0.3 * b->v[0][i] + 0.5 * b->v[Y][i] / d;
        b->v[3][i] = 0.7 * b->v[Y][i] + 2 * b->v[1][i] - b->v[S][i] * d;
    }
    const combine_job job = {{b->v[S], of_s, 2, 3}, {b->v[Y], of_y, 2, 3}, b->basis.metric};
    pass_run(&b->plan, b->plan.kernels->by_precision[0]->combine, &job, 0, b->sums);
    check_vector(b, b->v[S], b->v[2]);
    check_vector(b, b->v[Y], b->v[3]);
    cr_assert_float_eq(b->plan.kernels->squared_norm((size_t)b->n - 1, b->v[X] + 1),
                       cblas_ddot(b->n - 1, b->v[X] + 1, 1, b->v[X] + 1, 1), 1e-13 * b->n);
}

static void check_rescale(bench *b) {
    const size_t pairs = b->basis.pairs;
    if (!b->basis.metric) {
        return;
    }
    const rescale_job job = {b->basis, 0, 2 * pairs + 1};
    const size_t products = (pairs + 1) * (pairs + 1);
    pass_run(&b->plan, b->plan.kernels->rescale, &job, products + 1, b->sums);
    const double *sum = b->sums;
    for (size_t c = 0; c <= 2 * pairs; c++) {
        for (size_t other = c < pairs ? 0 : pairs; other <= c; other++) {
            check_product(b, *sum++, b->v[c], b->v[other], c < pairs ? 1 : -1);
        }
    }
    cr_assert_eq(b->sums[products], 0);
    b->basis.metric[b->n - 1] = b->n % 2 ? NAN : -1;
    pass_run(&b->plan, b->plan.kernels->rescale, &job, products + 1, b->sums);
    cr_assert_eq(b->sums[products], 1, "entries out of range");
}

/* Bounds of all sorts around x, with x on some; a third of the variables fixed, and whole tiles
 * too.
 */
typedef struct {
    box bounds;
    uint8_t *fixed, *fixed_after;
} random_box;

static random_box make_box(bench *b, const double *x) {
    const size_t n = (size_t)b->n;
    double *lower = arena_doubles(&b->memory, n + 1) + 1; /* not aligned */
    double *upper = arena_doubles(&b->memory, n);
    const random_box made = {{n, lower, n % 2 ? upper : NULL},
                             arena_take(&b->memory, b->plan.length, 1),
                             arena_take(&b->memory, b->plan.length, 1)};
    for (size_t i = 0; i < n; i++) {
        lower[i] = x[i] - (i / 64 % 5 == 4 ? 0 : fmax(0, gaussian()));
        upper[i] = x[i] + (i / 64 % 5 == 4 && i % 2 ? 0 : fmax(0, gaussian()));
        made.fixed[i] = i / 64 % 5 == 4 || uniform(0, 3) < 1;
    }
    return made;
}

static void check_box_step(bench *b) {
    const size_t pairs = b->basis.pairs;
    const random_box in = make_box(b, b->v[X]);
    double coefficients[COLUMNS];
    fill_gaussian(COLUMNS, coefficients);
    step_job job = {b->basis, coefficients,  b->v[X],
                    b->v[Y],  b->v[G_TRIAL], {in.bounds, in.fixed, b->v[X], in.fixed_after}};
    pass_run(&b->plan, b->plan.kernels->step, &job, 2 * pairs + 2, b->sums);
    job.s = b->v[S];
    job.x_trial = b->v[X_TRIAL];
    pass_run(&b->plan, b->plan.kernels->box_step, &job, 2 * pairs + 3, b->sums);
    double stopped = 0;
    bool right = true;
    for (size_t i = 0; i < (size_t)b->n; i++) {
        const double wanted = b->v[G_TRIAL][i];
        const double end = in.fixed[i] ? b->v[X][i] : box_clamp(&in.bounds, i, wanted);
        right &= b->v[X_TRIAL][i] == end && in.fixed_after[i] == (in.fixed[i] || end != wanted);
        stopped += in.fixed_after[i] - in.fixed[i];
        b->v[Y][i] = end - b->v[X][i];
    }
    cr_assert(right && b->sums[2 * pairs + 2] == stopped, "%s, n = %d", b->plan.kernels->name,
              b->n);
    for (size_t c = 0; c <= 2 * pairs; c++) {
        check_product(b, b->sums[c], b->v[c], b->v[S], c < pairs);
    }
    check_vector(b, b->v[S], b->v[Y]);
}

static void check_box_pair(bench *b) {
    const size_t count = 2 * b->basis.pairs + 1;
    const random_box in = make_box(b, b->v[X_TRIAL]);
    const double *x = b->v[X_TRIAL], *g = b->v[G_TRIAL], *free_g = b->v[X];
    for (int i = 0; i < b->n; i++) {
        b->v[S][i] *= !in.fixed[i];
    }
    const pair_job job = {
        b->basis, b->v[S], g, b->v[Y], {in.bounds, x, in.fixed, in.fixed_after, b->v[X]}};
    pass_run(&b->plan, b->plan.kernels->box_pair, &job, 2 * count + 2 + BOX_PAIR_OWN_SUMS, b->sums);
    double fixed = 0;
    bool right = true;
    for (size_t i = 0; i < (size_t)b->n; i++) {
        const bool is_fixed = box_clamp(&in.bounds, i, x[i] - g[i]) == x[i];
        right &= in.fixed_after[i] == is_fixed && free_g[i] == (is_fixed ? 0 : g[i]) &&
                 b->v[Y][i] == (in.fixed[i] ? 0 : g[i] - b->v[count - 1][i]);
        fixed += is_fixed;
    }
    const double *own = b->sums + 2 * count + 2;
    const projected_gradient projected = box_measure(&in.bounds, x, g);
    cr_assert(right && own[SUM_BINDING] == fixed && own[SUM_ACTIVE] == (double)projected.active);
    cr_assert_float_eq(sqrt(own[SUM_PROJECTED]), projected.norm, 1e-13 * projected.norm);
    check_product(b, own[SUM_SLOPE], b->v[S], g, 0);
    for (size_t c = 0; c < count; c++) {
        check_product(b, b->sums[2 * c], b->v[c], b->v[Y], -(c >= b->basis.pairs));
        check_product(b, b->sums[2 * c + 1], b->v[c], free_g, -(c >= b->basis.pairs));
    }
}

/* Over the free variables, and then over the fixed ones, of which most are 0 in every column. */
static void check_grams(bench *b) {
    const size_t pairs = b->basis.pairs;
    const random_box in = make_box(b, b->v[X]);
    const gram_job job = {b->basis, pairs / 2, 2 * pairs + 2, in.fixed};
    for (int i = 0; i < b->n; i++) {
        for (size_t c = 0; in.fixed[i] && c < job.last; c++) {
            b->v[c][i] *= i % 5 == 0 && (size_t)i % (c + 1) == 0;
        }
    }
    for (uint8_t of_fixed = 0; of_fixed < 2; of_fixed++) {
        pass_run(&b->plan, of_fixed ? b->plan.kernels->fixed_gram : b->plan.kernels->gram, &job,
                 gram_sums(&job), b->sums);
        const double *next = b->sums;
        for (size_t c = job.first; c < job.last; c++) {
            for (int i = 0; i < b->n; i++) {
                b->v[Y][i] = in.fixed[i] == of_fixed ? b->v[c][i] : 0;
            }
            for (size_t other = 0; other <= c; other++) {
                const int steps =
                    (c < pairs || c > 2 * pairs) + (other < pairs || other > 2 * pairs);
                check_product(b, *next++, b->v[other], b->v[Y], steps - 1);
            }
        }
    }
}

Test(kernels, step_in_a_box) { for_each_case(check_box_step); }
Test(kernels, pair_in_a_box) { for_each_case(check_box_pair); }
Test(kernels, products_over_a_face) { for_each_case(check_grams); }

Test(kernels, step_matches_cblas) { for_each_case(check_step); }
Test(kernels, pair_matches_cblas) { for_each_case(check_pair); }
Test(kernels, combine_and_norm_match_cblas) { for_each_case(check_combine_and_norm); }
Test(kernels, rescale_matches_cblas) { for_each_case(check_rescale); }
