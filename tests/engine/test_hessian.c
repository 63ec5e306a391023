/* Products from differences of g, on functions whose Hessians are known. */
#include "ranks.h"
#include "run/hessian.h"
#include "space/ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { N = 6 };

/* f = Σ φ(tᵢ) + coupling·Σ tᵢtᵢ₊₁, where tᵢ = (xᵢ − shiftᵢ)/scaleᵢ. */
typedef struct {
    double (*slope)(double t), (*curvature)(double t);
    double coupling, noise;
    double scale[N], shift[N]; /* a scale of 0 is 1 */
    double x[N], v[N];
    const double *lower, *upper;
    int calls, cancel_at, cancel;
    unsigned short seed[3];
} chain;

static double scale_of(const chain *f, size_t i) { return f->scale[i] != 0 ? f->scale[i] : 1; }

static double t_of(const chain *f, const double *x, size_t i) {
    return i < N ? (x[i] - f->shift[i]) / scale_of(f, i) : 0;
}

static double objective(size_t n, const double *x, double *g, void *user) {
    chain *f = user;
    f->cancel |= ++f->calls == f->cancel_at;
    for (size_t i = 0; i < n; i++) {
        cr_assert(!f->lower || (x[i] >= f->lower[i] && x[i] <= f->upper[i]));
        const double beside = t_of(f, x, i - 1) + t_of(f, x, i + 1);
        g[i] = (f->slope(t_of(f, x, i)) + f->coupling * beside) / scale_of(f, i) +
               f->noise * (erand48(f->seed) - 0.5);
    }
    return 0;
}

static secant_task task_of(chain *f) {
    return (secant_task){
        sizeof(secant_task), N, f->x, objective, f, .cancel = &f->cancel, .lower = f->lower,
        .upper = f->upper};
}

static void multiply(chain *f, double hv[N]) {
    double work[HESSIAN_WORK * N];
    const secant_task task = task_of(f);
    hessian_times(&task, NULL, f->x, f->v, hv, work);
}

static double rate_of(const chain *f, size_t i) {
    return i < N && !(f->lower && f->lower[i] == f->upper[i]) ? f->v[i] / scale_of(f, i) : 0;
}

/* Relative to the largest entry. */
static double error_of(chain f) {
    double hv[N], error = 0, size = 0;
    multiply(&f, hv);
    for (size_t i = 0; i < N; i++) {
        const double truth = (f.curvature(t_of(&f, f.x, i)) * rate_of(&f, i) +
                              f.coupling * (rate_of(&f, i - 1) + rate_of(&f, i + 1))) /
                             scale_of(&f, i);
        error = isnan(hv[i]) ? INFINITY : fmax(error, fabs(hv[i] - truth));
        size = fmax(size, fabs(truth));
    }
    return error / size;
}

#define EXPECT_ERROR(f, most) cr_expect(error_of(f) <= (most), "%g", error_of(f))

static chain waves(void) {
    return (chain){sin, cos, 0.3, .x = {0.3, -1, 2, 0.5, 0, 1}, .v = {1, -0.5, 0.8, 0.3, -1, 0.6}};
}

Test(hessian, an_ordinary_product_takes_four_calls) {
    chain f = waves();
    double hv[N];
    EXPECT_ERROR(f, 1e-9);
    multiply(&f, hv);
    cr_expect_eq(f.calls, 4);
}

Test(hessian, the_size_of_v_does_not_matter) {
    for (int exponent = -300; exponent <= 300; exponent += 100) {
        chain f = waves();
        for (size_t i = 0; i < N; i++) {
            f.v[i] *= pow(10, exponent);
        }
        EXPECT_ERROR(f, 1e-9);
    }
    chain f = waves();
    double hv[N];
    memset(f.v, 0, sizeof f.v);
    multiply(&f, hv);
    cr_expect(f.calls == 0 && hv[0] == 0 && hv[N - 1] == 0);
}

Test(hessian, variables_may_have_any_scale_also_at_zero) {
    unsigned short seed[3] = {1, 2, 3};
    for (int draw = 0; draw < 300; draw++) {
        chain f = waves();
        for (size_t i = 0; i < N; i++) {
            f.scale[i] = pow(10, 15 * erand48(seed) - 9);
            f.x[i] *= draw % 3 == 0 && f.scale[i] < 1 ? 0 : f.scale[i];
            f.v[i] *= draw % 2 == 0 ? f.scale[i] : 1;
        }
        EXPECT_ERROR(f, draw % 2 == 0 ? 1e-4 : 1e-6);
    }
}

Test(hessian, an_entry_of_x_may_be_tiny_or_huge_at_an_ordinary_scale) {
    chain f = waves();
    f.x[0] = 1e-200;
    EXPECT_ERROR(f, 1e-9);
    for (int exponent = 3; exponent <= 11; exponent++) {
        f.x[2] = 2 + (f.shift[2] = pow(10, exponent));
        EXPECT_ERROR(f, 1e-6);
    }
}

static const double lower[N] = {0.3, -2, 2 - 1e-9, 0.5, -1e-7, -INFINITY};
static const double upper[N] = {INFINITY, -1, 3, 0.5, 1e-9, 1 + 1e-13};

Test(hessian, it_keeps_to_bounds_that_are_met_near_narrow_or_equal) {
    for (int signs = 0; signs < 1 << N; signs++) {
        chain f = waves();
        f.lower = lower, f.upper = upper;
        for (size_t i = 0; i < N; i++) {
            f.v[i] *= signs >> i & 1 ? -1 : 1;
        }
        EXPECT_ERROR(f, 1e-6);
    }
}

static double reciprocal(double t) { return 1 / t; }

static double square_within_domain(double t) { return t >= 0 ? t * (t + 1) : NAN; }

static double its_slope(double t) { return 2 * t + 1; }

Test(hessian, x_may_be_near_the_edge_of_the_domain_or_on_it) {
    chain f = {log, reciprocal, 0.3, .x = {1, 2, 1, 1, 3, 1}, .v = {1, -0.5, 0.8, 0.3, -1, 0.6}};
    for (int exponent = 3; exponent <= 24; exponent += 3) {
        f.x[1] = pow(10, -exponent);
        EXPECT_ERROR(f, 1e-6);
    }
    f.x[1] = 1e-9 + (f.shift[1] = 1);
    EXPECT_ERROR(f, 1e-6);
    f.slope = square_within_domain, f.curvature = its_slope;
    f.x[1] = f.shift[1] = 0;
    EXPECT_ERROR(f, 1e-6);
}

Test(hessian, the_step_grows_with_the_noise) {
    chain f = waves();
    f.noise = 1e-9;
    EXPECT_ERROR(f, 1e-5);
    f.noise = 1e-4;
    EXPECT_ERROR(f, 1e-2);
}

Test(hessian, it_is_nan_outside_the_domain_and_once_cancelled) {
    chain outside = waves(), cancelled = waves();
    double hv[N];
    outside.slope = log;
    multiply(&outside, hv);
    cr_expect(isnan(hv[0]) && outside.calls == 2);
    cancelled.cancel_at = 2;
    multiply(&cancelled, hv);
    cr_expect(isnan(hv[0]) && cancelled.calls == 2);
}

static double shared_hv[N];

static void *multiply_slice(void *rank) {
    thread_rank *own = rank;
    const chain *f = own->team->whole.user;
    double work[HESSIAN_WORK * N];
    bool any = false;
    secant_error error;
    space *in = space_open(&own->task);
    own->code = space_join(in, NULL, NULL, &any, &error);
    hessian_times(&own->task, in, f->x + own->first, f->v + own->first, shared_hv + own->first,
                  work);
    space_close(in, &own->task,
                (call_outcome){KNOWS_ENDING, &own->code, &error, sizeof error, error.message});
    return NULL;
}

Test(hessian, ranks_make_the_calls_and_get_the_bits_of_one_process) {
    chain alone = waves();
    alone.lower = lower, alone.upper = upper;
    alone.scale[4] = 1e-9;
    chain shared = alone;
    double hv[N];
    multiply(&alone, hv);
    cr_assert_gt(alone.calls, 4);
    thread_team *team = ranks_create("best", task_of(&shared), 4, (size_t[]){1, 0, 3, 2});
    ranks_each(team, multiply_slice);
    for (size_t r = 0; r < team->count; r++) {
        cr_expect(team->ranks[r].code == SECANT_OK && team->ranks[r].calls == alone.calls);
    }
    cr_expect_arr_eq(shared_hv, hv, sizeof hv);
    ranks_destroy(team);
}
