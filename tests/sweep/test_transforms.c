#include "transform/draws.h"
#include "transform/noise.h"
#include "transform/rotation.h"
#include "transform/transformed.h"

#include <criterion/criterion.h>
#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static double dot(size_t n, const double *a, const double *b) {
    long double sum = 0;
    for (size_t i = 0; i < n; i++) {
        sum += (long double)a[i] * b[i];
    }
    return (double)sum;
}

static rotation *rotation_from(size_t n, uint64_t seed) {
    draws stream;
    return rotation_create(n, draws_start(&stream, seed, TRANSFORM_ROTATE));
}

static void write_column(const rotation *q, size_t n, size_t j, double *column) {
    for (size_t i = 0; i < n; i++) {
        column[i] = i == j;
    }
    rotation_apply(q, column);
}

/* Powers of two, their neighbours, and primes. */
static const size_t orders[] = {1, 2, 3, 5, 7, 64, 127, 129, 1021, 100003, 131071};

Test(rotation, is_orthogonal_and_undone_by_its_transpose) {
    for (const size_t *n = orders; n < orders + G_N_ELEMENTS(orders); n++) {
        rotation *q = rotation_from(*n, 1);
        double *a = g_new(double, *n);
        double *b = g_new(double, *n);
        for (size_t j = 0; j < *n; j += 1 + *n / 3) {
            write_column(q, *n, j, a);
            write_column(q, *n, *n - 1, b);
            cr_assert_float_eq(dot(*n, a, a), 1, 1e-14);
            cr_assert_float_eq(dot(*n, a, b), j == *n - 1, 1e-14);
            rotation_undo(q, a);
            a[j] -= 1;
            cr_assert_lt(sqrt(dot(*n, a, a)), 1e-14);
        }
        g_free(a);
        g_free(b);
        rotation_destroy(q);
    }
}

/* A column of a uniformly random orthogonal matrix has n·Σq⁴ near 3, where a column that is spread
 * over half of the variables has 6; and it sees the mean of any diagonal. */
Test(rotation, spreads_each_variable_over_all) {
    for (const size_t *n = orders + 8; n < orders + G_N_ELEMENTS(orders); n++) {
        rotation *q = rotation_from(*n, 2);
        double *column = g_new(double, *n);
        for (size_t j = 0; j < *n; j += *n / 6) {
            write_column(q, *n, j, column);
            double kurtosis = 0;
            double curvature = 0;
            for (size_t i = 0; i < *n; i++) {
                const double square = column[i] * column[i];
                kurtosis += (double)*n * square * square;
                curvature += square * (double)i / (double)*n;
            }
            const double error = 1 / sqrt((double)*n);
            cr_assert_float_eq(kurtosis, 3, 0.05 + 25 * error, "%zu: %g", *n, kurtosis);
            cr_assert_float_eq(curvature, 0.5, 3 * error, "%zu: %g", *n, curvature);
        }
        g_free(column);
        rotation_destroy(q);
    }
}

/* Kolmogorov's statistic, times √count. It passes 1.95 once in a thousand. */
static double distance_from(double (*distribution)(double), size_t count, double *sample) {
    gsl_sort(sample, 1, count);
    double distance = 0;
    for (size_t i = 0; i < count; i++) {
        distance = fmax(distance, fabs(distribution(sample[i]) - (double)i / (double)count));
    }
    return distance * sqrt((double)count);
}

static double uniform_cdf(double x) { return gsl_cdf_flat_P(x, -1, 1); }
static double arcsine_cdf(double x) { return 0.5 + asin(x) / M_PI; }

/* Those of a coordinate of a uniform point on the circle, and on the sphere. */
Test(rotation, of_two_or_three_variables_takes_any_angle) {
    enum { SEEDS = 2000 };
    for (size_t n = 2; n <= 3; n++) {
        double entries[SEEDS];
        for (size_t seed = 0; seed < SEEDS; seed++) {
            rotation *q = rotation_from(n, seed);
            double column[3];
            write_column(q, n, 0, column);
            entries[seed] = column[0];
            rotation_destroy(q);
        }
        cr_assert_lt(distance_from(n == 2 ? arcsine_cdf : uniform_cdf, SEEDS, entries), 1.95);
    }
}

Test(noise, rounds_as_printing_does) {
    draws stream;
    const gsl_rng *random = draws_start(&stream, 3, TRANSFORM_DIGITS);
    for (int i = 0; i < 20000; i++) {
        const int digits = 1 + i % 17;
        const double value = gsl_ran_ugaussian(random) * pow(10, gsl_ran_flat(random, -40, 40));
        double rounded[] = {value, 0, -INFINITY};
        noise_add(&(problem_transform){.of[TRANSFORM_DIGITS] = digits}, 0, rounded, 2, rounded + 1);
        char text[64];
        snprintf(text, sizeof text, "%.*e", digits - 1, value);
        cr_assert(rounded[0] == strtod(text, NULL), "%s", text);
        cr_assert(rounded[1] == 0 && rounded[2] == -INFINITY);
    }
}

/* f = Σ (i + 1)·exp(xᵢ) + Σ xᵢxᵢ₊₁², which notes where it is called. */
enum { N = 13 };
static double called_at[N];
static size_t calls;

static bool create(secant_context *context) {
    context->n = N;
    return true;
}

static void start(secant_context *context, double *x) {
    for (size_t i = 0; i < context->n; i++) {
        x[i] = sin((double)i + 1);
    }
}

static double evaluate(secant_context *context, const double *x, double *g) {
    double f = 0;
    calls++;
    for (size_t i = 0; i < context->n; i++) {
        const double next = i + 1 < N ? x[i + 1] : 0;
        f += (double)(i + 1) * exp(x[i]) + x[i] * next * next;
        g[i] = (double)(i + 1) * exp(x[i]) + next * next + (i > 0 ? 2 * x[i - 1] * x[i] : 0);
        called_at[i] = x[i];
    }
    return f;
}

static void diagonal(secant_context *context, const double *x, double *d) {
    (void)context;
    for (size_t i = 0; i < N; i++) {
        d[i] = (double)(i + 1) * exp(x[i]) + (i > 0 ? 2 * x[i - 1] : 0);
    }
}

static void hessp(secant_context *context, const double *x, const double *v, double *hv) {
    diagonal(context, x, hv);
    for (size_t i = 0; i < N; i++) {
        hv[i] = hv[i] * v[i] + (i > 0 ? 2 * x[i] * v[i - 1] : 0) +
                (i + 1 < N ? 2 * x[i + 1] * v[i + 1] : 0);
    }
}

static double true_f(secant_context *context, const double *x) {
    (void)context;
    return x[0];
}

static secant_registry *registry;
static secant_context *original;

static void open_original(void) {
    static const secant_plugin plugin = {.kind = SECANT_PROBLEM,
                                         .name = "chain",
                                         .create = create,
                                         .start = start,
                                         .evaluate = evaluate,
                                         .diagonal = diagonal,
                                         .hessp = hessp,
                                         .true_f = true_f};
    registry = secant_registry_create(NULL, NULL);
    secant_registry_add(registry, &plugin, NULL, NULL);
    const secant_request request = {.size = sizeof request, .name = "chain", SECANT_PROBLEM};
    original = secant_context_create(registry, &request, NULL);
    original->has_true_f = false;
}

static void close_original(void) {
    secant_context_destroy(original);
    secant_registry_destroy(registry);
}

TestSuite(transformed, .init = open_original, .fini = close_original);

/* Each bit of `parts` chooses one of the four changes of variables. */
static problem_transform change_of(unsigned parts) {
    return (problem_transform){{[TRANSFORM_PERMUTE] = parts & 1,
                                [TRANSFORM_RESCALE] = parts & 2 ? 3 : 0,
                                [TRANSFORM_ROTATE] = parts & 4 ? 1 : 0,
                                [TRANSFORM_SHIFT] = parts & 8 ? 5 : 0}};
}

static secant_context *open_at_start(problem_transform transform, uint64_t seed, double *z) {
    secant_context *problem = transformed_open(registry, original, &transform, seed, NULL);
    cr_assert_not_null(problem);
    problem->plugin->start(problem, z);
    return problem;
}

/* Returns the Hessian's entry (j, j). */
static double expect_derivatives(secant_context *problem, double *z, size_t j) {
    const double h = 1e-5;
    double g[N], ahead[N], behind[N], hv[N], v[N] = {0};
    v[j] = 1;
    problem->plugin->evaluate(problem, z, g);
    problem->plugin->hessp(problem, z, v, hv);
    z[j] += h;
    double change = problem->plugin->evaluate(problem, z, ahead);
    z[j] -= 2 * h;
    change -= problem->plugin->evaluate(problem, z, behind);
    z[j] += h;
    cr_assert_float_eq(g[j], change / (2 * h), 1e-6);
    for (size_t i = 0; i < N; i++) {
        cr_assert_float_eq(hv[i], (ahead[i] - behind[i]) / (2 * h), 1e-6);
    }
    return hv[j];
}

Test(transformed, has_the_same_start_and_the_derivatives_of_its_f) {
    double x[N], z[N], g[N], d[N], second[N];
    start(original, x);
    for (unsigned parts = 1; parts < 16; parts++) {
        secant_context *problem = open_at_start(change_of(parts), parts, z);
        cr_assert(problem->has_hessp && !problem->has_true_f);
        cr_assert_float_eq(problem->plugin->evaluate(problem, z, g), evaluate(original, x, g),
                           1e-12);
        cr_assert_arr_neq(z, x, sizeof z);
        for (size_t j = 0; j < N; j++) {
            second[j] = expect_derivatives(problem, z, j);
        }
        problem->plugin->diagonal(problem, z, d);
        for (size_t j = 0; j < N; j++) {
            cr_assert_float_eq(d[j], parts & 4 ? gsl_stats_mean(second, 1, N) : second[j], 1e-9);
        }
        transformed_leave(problem, z);
        for (size_t j = 0; j < N; j++) {
            cr_assert_float_eq(z[j], x[j], 1e-13);
        }
        transformed_close(problem);
    }
}

Test(transformed, keeps_the_original_exactly_in_its_box) {
    double lower[N], upper[N], z[N], g[N];
    for (size_t i = 0; i < N; i++) {
        lower[i] = 0.1 * (double)i;
        upper[i] = i == 3 ? lower[i] : 0.7 + lower[i];
    }
    original->lower = lower;
    original->upper = upper;
    for (uint64_t seed = 0; seed < 20; seed++) {
        secant_context *problem = open_at_start(change_of(11), seed, z);
        problem->plugin->evaluate(problem, problem->lower, g);
        cr_assert_arr_eq(called_at, lower, sizeof lower);
        problem->plugin->evaluate(problem, problem->upper, g);
        cr_assert_arr_eq(called_at, upper, sizeof upper);
        for (size_t i = 0; i < N; i++) {
            z[i] = nextafter(problem->lower[i], problem->upper[i]);
        }
        problem->plugin->evaluate(problem, z, g);
        for (size_t i = 0; i < N; i++) {
            cr_assert(called_at[i] >= lower[i] && called_at[i] < lower[i] + 1e-13);
        }
        transformed_close(problem);
    }
}

/* The points are neighbours in the last bit. */
static void expect_white_noise(transform_key key) {
    enum { POINTS = 4000 };
    static double errors[N + 1][POINTS];
    problem_transform transform = {0};
    transform.of[key] = 1e-3;
    double z[N], noisy[N + 1], clean[N + 1];
    secant_context *problem = open_at_start(transform, 7, z);
    for (size_t k = 0; k < POINTS; k++) {
        z[0] = nextafter(z[0], 1);
        noisy[N] = problem->plugin->evaluate(problem, z, noisy);
        clean[N] = evaluate(original, z, clean);
        for (size_t i = 0; i <= N; i++) {
            errors[i][k] = (noisy[i] - clean[i]) / (key == TRANSFORM_NOISE ? 1 : clean[i]) / 1e-3;
        }
    }
    const double limit = 4 / sqrt(POINTS);
    for (size_t i = 0; i <= N; i++) {
        cr_assert_float_eq(gsl_stats_mean(errors[i], 1, POINTS), 0, limit);
        cr_assert_float_eq(gsl_stats_sd(errors[i], 1, POINTS), 1, limit);
        cr_assert_float_eq(gsl_stats_lag1_autocorrelation(errors[i], 1, POINTS), 0, limit);
        for (size_t j = 0; j < i; j++) {
            cr_assert_float_eq(gsl_stats_correlation(errors[i], 1, errors[j], 1, POINTS), 0, limit);
        }
    }
    cr_assert_lt(distance_from(gsl_cdf_ugaussian_P, (size_t)(N + 1) * POINTS, (double *)errors),
                 1.95);
    transformed_close(problem);
}

Test(transformed, has_independent_normal_noise) {
    expect_white_noise(TRANSFORM_NOISE);
    expect_white_noise(TRANSFORM_RELATIVE_NOISE);
}

Test(transformed, has_no_noise_in_true_f_or_in_products) {
    double z[N], g[N], again[N], exact[N], hv[N];
    original->has_hessp = false;
    secant_context *problem = open_at_start(change_of(1), 0, z);
    cr_assert_not(problem->has_hessp);
    transformed_close(problem);

    problem = open_at_start((problem_transform){.of[TRANSFORM_NOISE] = 0.1}, 0, z);
    cr_assert(problem->has_hessp && problem->has_true_f);
    const double clean = evaluate(original, z, g);
    cr_assert(problem->plugin->true_f(problem, z) == clean);
    const double noisy = problem->plugin->evaluate(problem, z, g);
    const size_t before = calls;
    cr_assert(problem->plugin->true_f(problem, z) == clean && calls == before);
    problem->plugin->hessp(problem, z, z, hv);
    hessp(original, z, z, exact);
    for (size_t i = 0; i < N; i++) {
        cr_assert_float_eq(hv[i], exact[i], 1e-6);
    }
    cr_assert(problem->plugin->evaluate(problem, z, again) == noisy && noisy != clean);
    cr_assert_arr_eq(g, again, sizeof g);
    transformed_close(problem);
}

Test(transformed, passes_on_the_true_f_of_the_original) {
    double z[N], g[N];
    original->has_true_f = true;
    problem_transform transform = change_of(15);
    for (int noisy = 0; noisy <= 1; noisy++) {
        transform.of[TRANSFORM_NOISE] = noisy;
        secant_context *problem = open_at_start(transform, 0, z);
        problem->plugin->evaluate(problem, z, g);
        cr_assert(problem->has_true_f);
        cr_assert_float_eq(problem->plugin->true_f(problem, z), sin(1), 1e-13);
        transformed_close(problem);
    }
}
