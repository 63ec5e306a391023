/* Each set of kernels that this processor can run, against CBLAS, at awkward lengths. */
#include "oracle.h"
#include "space/kernels/passes.h"
#include "space/kernels/two_loop_kernels.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <math.h>

enum { COLUMNS = 2 * MOST_PAIRS + 3, X = COLUMNS, X_TRIAL, G_TRIAL, P, EXPECTED, WORK, VECTORS };
enum { MOST_SUMS = COLUMNS * COLUMNS };

typedef struct {
    arena memory;
    pass_plan plan;
    int n;
    double *v[VECTORS];      /* doubles. The first have the values of the columns */
    double *stored[COLUMNS]; /* the columns, as the kernels get them */
    kernel_basis basis;
    size_t g, s, y; /* among the columns */
    double sums[MOST_SUMS];
} bench;

static float *random_floats(bench *b) {
    float *values = arena_take(&b->memory, b->plan.length, sizeof *values);
    for (size_t i = 0; i < b->plan.length; i++) {
        values[i] = i < (size_t)b->n ? (float)exp(gaussian()) : 1;
    }
    return values;
}

/* Rounds the column's values as it stores them. */
static void store_column(bench *b, size_t c) {
    for (int i = 0; i < b->n; i++) {
        if (holds_floats(&b->basis, c)) {
            b->v[c][i] = ((float *)b->stored[c])[i] = (float)b->v[c][i];
        } else {
            b->stored[c][i] = b->v[c][i];
        }
    }
}

static const double *load_column(bench *b, size_t c) {
    for (size_t i = 0; i < b->plan.length; i++) {
        b->v[c][i] = holds_floats(&b->basis, c) ? ((float *)b->stored[c])[i] : b->stored[c][i];
    }
    return b->v[c];
}

static void prepare(bench *b, const kernel_set *kernels, size_t n, unsigned variant) {
    const size_t pairs = (n + variant) % (MOST_PAIRS + 1);
    *b = (bench){.n = (int)n, .g = 2 * pairs, .s = 2 * pairs + 1, .y = 2 * pairs + 2};
    seed_random(n + variant);
    b->plan = pass_plan_create(&b->memory, n, VECTORS, MOST_SUMS, 2, KERNEL_TILE);
    b->plan.kernels = kernels;
    b->basis = (kernel_basis){pairs,
                              (const double *const *)b->stored,
                              variant % 2 ? random_floats(b) : NULL,
                              variant / 2 % 2,
                              variant / 4,
                              variant / 2 % 2};
    const size_t stride = pass_stride(b->plan.length);
    double *vectors = pass_vectors(&b->memory, (VECTORS + COLUMNS) * stride);
    for (size_t i = 0; i < VECTORS; i++) {
        b->v[i] = vectors + i * stride;
        fill_gaussian(n, b->v[i]);
    }
    for (size_t c = 0; c < COLUMNS; c++) {
        b->stored[c] = vectors + (VECTORS + c) * stride;
        store_column(b, c);
    }
}

static void for_each_case(void (*check)(bench *)) {
    static const size_t lengths[] = {1, 2, 7, 8, 31, 32, 33, 100, 1001, 8193, 33001};
    for (size_t set = 0; kernels_available(set); set++) {
        for (unsigned i = 0; i < 8 * sizeof lengths / sizeof *lengths; i++) {
            bench b;
            prepare(&b, kernels_available(set), lengths[i / 8], i % 8);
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

/* Against v[EXPECTED], which it overwrites. `ours` is in that unit. */
static void check_vector(const bench *b, const double *ours, double unit, bool is_rounded) {
    cblas_daxpy(b->n, -unit, ours, 1, b->v[EXPECTED], 1);
    cr_assert_leq(cblas_dasum(b->n, b->v[EXPECTED], 1), (is_rounded ? 1e-6 : 1e-13) * b->n, "%s",
                  b->plan.kernels->name);
    cr_assert_eq(cblas_dasum((int)b->plan.length - b->n, ours + b->n, 1), 0, "the padding");
}

static double unit_for(const bench *b) { return b->basis.single ? 0.25 : 1; }

static int power_between(const bench *b, size_t c, size_t other) {
    return is_step_column(b->basis.pairs, c) + is_step_column(b->basis.pairs, other) - 1;
}

/* Once to be placed later, and once as the trial. */
static void check_step(bench *b) {
    double coefficients[COLUMNS];
    fill_gaussian(COLUMNS, coefficients);
    step_job job = {b->basis, coefficients, b->v[X], unit_for(b), b->v[P], NULL};
    pass_run(&b->plan, b->plan.kernels->step, &job, STEP_SUMS, b->sums);
    cblas_dscal(b->n, 0, b->v[EXPECTED], 1);
    for (size_t c = 0; c <= b->g; c++) {
        cblas_daxpy(b->n, coefficients[c], weighted(b, b->v[c], -(c >= b->basis.pairs)), 1,
                    b->v[EXPECTED], 1);
    }
    check_vector(b, b->v[P], 1, false);
    job.s = b->stored[b->s];
    job.x_trial = b->v[X_TRIAL];
    pass_run(&b->plan, b->plan.kernels->step, &job, STEP_SUMS, b->sums);
    const double *s = load_column(b, b->s);
    cblas_dcopy(b->n, b->v[P], 1, b->v[EXPECTED], 1);
    check_vector(b, s, job.unit, b->basis.single);
    check_product(b, b->sums[SUM_SS] / job.unit / job.unit, s, s, 1);
    check_product(b, b->sums[SUM_SLOPE] / job.unit, s, b->v[b->g], 0);
    cblas_dcopy(b->n, b->v[X], 1, b->v[EXPECTED], 1);
    cblas_daxpy(b->n, job.unit, s, 1, b->v[EXPECTED], 1);
    check_vector(b, b->v[X_TRIAL], 1, false);
}

static void check_pair(bench *b) {
    const size_t pairs = b->basis.pairs;
    const bool has_y = b->n % 3 == 0;
    const double *g = b->v[G_TRIAL], *s = b->v[b->s];
    const pair_job job = {b->basis, g, unit_for(b), has_y ? NULL : b->stored[b->y]};
    pass_run(&b->plan, b->plan.kernels->pair, &job, pair_sums(pairs), b->sums);
    const double *y = load_column(b, b->y);
    for (size_t c = 0; c <= b->y + 1; c++) {
        const double *column = c <= b->y ? b->v[c] : g, *ours = b->sums + pair_sums_of(pairs, c);
        check_product(b, ours[WITH_S], column, s, power_between(b, c, b->s));
        check_product(b, ours[WITH_Y], column, y, power_between(b, c, b->y));
        check_product(b, ours[WITH_G], column, g, power_between(b, c, b->g));
    }
    if (b->basis.metric) {
        check_product(b, b->sums[SUM_PLAIN_GG], g, g, 0);
        cblas_dtbmv(CblasColMajor, CblasUpper, CblasNoTrans, CblasNonUnit, b->n, 0, y, 1,
                    b->v[b->s], 1);
        cr_assert_float_eq(b->sums[SUM_ABSOLUTE_SY], cblas_dasum(b->n, s, 1), 1e-13 * b->n);
    }
    if (!has_y) {
        cblas_dcopy(b->n, g, 1, b->v[EXPECTED], 1);
        cblas_daxpy(b->n, -1, b->v[b->g], 1, b->v[EXPECTED], 1);
        check_vector(b, y, job.unit, b->basis.single);
    }
}

/* Each vector has itself, another of its kind and the other vector among its terms. */
static void check_combine_and_norm(bench *b) {
    double *s = b->v[P], *y = b->v[G_TRIAL];
    const kernel_term of_s[] = {{s, 1, 0}, {b->v[0], -0.3, 0}, {y, 0.5, 0}};
    const kernel_term of_y[] = {{y, 0.7, 0}, {b->v[1], 2, 0}, {s, -1, 0}};
    for (int i = 0; i < b->n; i++) {
        const double d = b->basis.metric ? b->basis.metric[i] : 1;
        b->v[EXPECTED][i] = s[i] - 0.3 * b->v[0][i] + 0.5 * y[i] / d;
        b->v[2][i] = 0.7 * y[i] + 2 * b->v[1][i] - s[i] * d;
    }
    const combine_job job = {{s, of_s, 2, 3}, {y, of_y, 2, 3}, b->basis.metric};
    pass_run(&b->plan, b->plan.kernels->by_precision[0]->combine, &job, 0, b->sums);
    check_vector(b, s, 1, false);
    cblas_dcopy(b->n, b->v[2], 1, b->v[EXPECTED], 1);
    check_vector(b, y, 1, false);
    cr_assert_float_eq(b->plan.kernels->squared_norm((size_t)b->n - 1, b->v[X] + 1),
                       cblas_ddot(b->n - 1, b->v[X] + 1, 1, b->v[X] + 1, 1), 1e-13 * b->n);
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

static double rounded(const bench *b, double value) {
    return b->basis.single ? (float)value : value;
}

static void check_place(bench *b) {
    const random_box in = make_box(b, b->v[X]);
    const double *x = b->v[X];
    const place_job job = {b->basis,        in.bounds,     b->v[P],  x, 0.5,           unit_for(b),
                           b->stored[b->s], b->v[X_TRIAL], in.fixed, x, in.fixed_after};
    pass_run(&b->plan, b->plan.kernels->place, &job, PLACE_SUMS, b->sums);
    double stopped = 0, *cut_off = b->v[G_TRIAL];
    bool right = true;
    for (size_t i = 0; i < (size_t)b->n; i++) {
        const double wanted = x[i] + rounded(b, b->v[P][i] / 2);
        const double end = in.fixed[i] ? x[i] : box_clamp(&in.bounds, i, wanted);
        right &= b->v[X_TRIAL][i] == end && in.fixed_after[i] == (in.fixed[i] || end != wanted);
        stopped += in.fixed_after[i] - in.fixed[i];
        b->v[EXPECTED][i] = end - x[i];
        cut_off[i] =
            in.fixed[i] || end == wanted ? 0 : rounded(b, b->v[P][i] / 2) - rounded(b, end - x[i]);
    }
    cr_assert(right && b->sums[SUM_STOPPED] == stopped, "%s, n = %d", b->plan.kernels->name, b->n);
    const double *s = load_column(b, b->s);
    check_vector(b, s, job.unit, b->basis.single);
    check_product(b, b->sums[SUM_SS] / job.unit / job.unit, s, s, 1);
    check_product(b, b->sums[SUM_SLOPE] / job.unit, s, b->v[b->g], 0);
    check_product(b, b->sums[SUM_CUT_OFF], cut_off, cut_off, 1);
    if (b->basis.pairs > 0) {
        check_product(b, b->sums[SUM_WITH_OLDER_S] / job.unit, s, b->v[0], 1);
    }
}

static void check_bind(bench *b) {
    const random_box in = make_box(b, b->v[X_TRIAL]);
    const double *x = b->v[X_TRIAL], *g = b->v[G_TRIAL];
    for (int i = 0; i < b->n; i++) {
        b->v[b->s][i] *= !in.fixed[i];
    }
    store_column(b, b->s);
    const double *old_g = b->basis.pairs % 2 ? b->v[b->g] : NULL;
    const bind_job job = {b->basis,    in.bounds,       x,    g, in.fixed, in.fixed_after, b->v[P],
                          unit_for(b), b->stored[b->y], old_g};
    pass_run(&b->plan, b->plan.kernels->bind, &job, BIND_SUMS, b->sums);
    const double *y = load_column(b, b->y);
    double binding = 0, entering = 0;
    bool right = true;
    for (size_t i = 0; i < (size_t)b->n; i++) {
        const bool binds = box_clamp(&in.bounds, i, x[i] - g[i]) == x[i];
        const bool is_in_y =
            !in.fixed[i] || (old_g && box_lower(&in.bounds, i) < box_upper(&in.bounds, i));
        right &= in.fixed_after[i] == binds && b->v[P][i] == (binds ? 0 : g[i]) &&
                 job.unit * y[i] == (is_in_y ? rounded(b, g[i] - b->v[b->g][i]) : 0);
        binding += binds;
        entering += binds && !in.fixed[i];
    }
    const projected_gradient projected = box_measure(&in.bounds, x, g);
    cr_assert(right && b->sums[SUM_BINDING] == binding && b->sums[SUM_ENTERING] == entering &&
              b->sums[SUM_ACTIVE] == (double)projected.active);
    cr_assert_float_eq(sqrt(b->sums[SUM_PROJECTED]), projected.norm, 1e-13 * projected.norm);
    check_product(b, b->sums[SUM_NEW_SLOPE], b->v[b->s], g, 0);
}

/* The job's sums, over the variables for which `counts` has that value. */
static void check_gram_sums(bench *b, const gram_job *job, const uint8_t *counts, uint8_t value) {
    const size_t k = b->basis.pairs;
    const double *next = b->sums;
    for (size_t c = job->rows.first; c < job->rows.last; c++) {
        for (int i = 0; i < b->n; i++) {
            b->v[EXPECTED][i] = !counts || counts[i] == value ? b->v[c][i] : 0;
        }
        for (size_t other = 0; other <= c; other++) {
            const int power = power_between(b, c, other);
            const bool is_of_loops = c >= k && c < 2 * k && other < k && other + k >= c;
            if (job->part == GRAM_WHOLE ||
                (job->part == GRAM_OF_LOOPS ? is_of_loops : power != 0)) {
                check_product(b, *next++, b->v[other], b->v[EXPECTED], power);
            }
        }
    }
    cr_assert_eq(next, b->sums + gram_sums(job));
}

static void check_gram(bench *b) {
    const random_box in = make_box(b, b->v[X]);
    const gram_job jobs[] = {{b->basis, GRAM_WHOLE, {b->basis.pairs / 2, b->s + 1}, in.fixed},
                             {b->basis, GRAM_WHOLE, {0, b->s}, NULL},
                             {b->basis, GRAM_WITH_METRIC, {0, b->s}, NULL},
                             {b->basis, GRAM_OF_LOOPS, {0, b->s}, in.fixed}};
    for (const gram_job *job = jobs; job < jobs + 4; job++) {
        pass_run(&b->plan, b->plan.kernels->gram, job, gram_sums(job), b->sums);
        check_gram_sums(b, job, job->fixed, 0);
    }
}

/* Most fixed variables are 0 in every column. Then those that were not fixed before are cleared. */
static void check_fixed_gram(bench *b) {
    const random_box in = make_box(b, b->v[X]);
    uint8_t *before = in.fixed_after, *entering = arena_take(&b->memory, b->plan.length, 1);
    for (size_t c = 0; c < b->g; c++) {
        for (int i = 0; i < b->n; i++) {
            b->v[c][i] *= !in.fixed[i] || (i % 5 == 0 && (size_t)i % (c + 1) == 0);
            before[i] = i % 3 == 0;
            entering[i] = in.fixed[i] && !before[i];
        }
        store_column(b, c);
    }
    fixed_gram_job job = {{b->basis, GRAM_WHOLE, {0, b->g}, in.fixed}, NULL, false};
    pass_run(&b->plan, b->plan.kernels->fixed_gram, &job, gram_sums(&job.gram), b->sums);
    check_gram_sums(b, &job.gram, in.fixed, 1);
    job = (fixed_gram_job){{b->basis, GRAM_OF_LOOPS, {0, b->g}, in.fixed}, before, true};
    pass_run(&b->plan, b->plan.kernels->fixed_gram, &job, gram_sums(&job.gram), b->sums);
    check_gram_sums(b, &job.gram, entering, 1);
    for (size_t c = 0; c < b->g; c++) {
        for (int i = 0; i < b->n; i++) {
            b->v[EXPECTED][i] = entering[i] ? 0 : b->v[c][i];
        }
        check_vector(b, load_column(b, c), 1, false);
    }
}

Test(kernels, step_matches_cblas) { for_each_case(check_step); }
Test(kernels, pair_matches_cblas) { for_each_case(check_pair); }
Test(kernels, combine_and_norm_match_cblas) { for_each_case(check_combine_and_norm); }
Test(kernels, gram_matches_cblas) { for_each_case(check_gram); }

Test(kernels, step_in_a_box) { for_each_case(check_place); }
Test(kernels, pair_in_a_box) { for_each_case(check_bind); }
Test(kernels, products_over_fixed_variables) { for_each_case(check_fixed_gram); }
