/* M from a Jacobian, on a fit of two decays: f = multiple·‖r‖² + offset. */
#include "objectives.h"
#include "pausing.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

/* The model has 4 variables. A fifth only adds to the first, and a sixth has no effect. */
enum { ROWS = 30, N = 4, MOST = 6, KEPT = 100 };

static const double truth[MOST] = {3, 2, 1.5, 0.3}, start[MOST] = {1, 1, 1, 0.1, 0, 7};
static const double upper[MOST] = {INFINITY, 1.6, INFINITY, 1, INFINITY, INFINITY};

static struct {
    size_t rows;
    double noise, multiple, offset;
} fit = {ROWS, 0.02, 0.5, 0};

static double x[MOST], points[KEPT][MOST];
static size_t calls;
static int64_t jacobians;

static double model(const double *p, double t) {
    return p[0] * exp(-p[1] * t) + p[2] * exp(-p[3] * t);
}

/* Returns residual i, and writes row i of J. */
static double residual(size_t n, const double *at, size_t i, double *row) {
    const double t = 0.2 * (double)i, fast = exp(-at[1] * t), slow = exp(-at[3] * t);
    const double p[] = {at[0] + (n > N ? at[N] : 0), at[1], at[2], at[3]};
    const double slopes[MOST] = {fast, -t * p[0] * fast, slow, -t * p[2] * slow, fast, 0};
    memcpy(row, slopes, n * sizeof *row);
    return model(p, t) - model(truth, t) - fit.noise * sin((double)(i * i));
}

static double squares(size_t n, const double *at, double *g, void *user) {
    (void)user;
    double f = 0, row[MOST];
    memset(g, 0, n * sizeof *g);
    for (size_t i = 0; i < fit.rows; i++) {
        const double r = residual(n, at, i, row);
        f += fit.multiple * r * r;
        for (size_t j = 0; j < n; j++) {
            g[j] += 2 * fit.multiple * r * row[j];
        }
    }
    if (calls < KEPT) {
        memcpy(points[calls++], at, n * sizeof *at);
    }
    return f + fit.offset;
}

static const secant_matrix *dense(size_t n, const double *at, void *user) {
    (void)user;
    static double values[ROWS * MOST];
    static secant_matrix view;
    for (size_t i = 0; i < fit.rows; i++) {
        residual(n, at, i, values + i * n);
    }
    jacobians++;
    view = (secant_matrix){fit.rows, n, .values = values};
    return &view;
}

static const secant_matrix *constant(size_t n, const double *at, void *matrix) {
    (void)n, (void)at;
    return matrix;
}

/* Its columns run backwards, each entry comes in two halves, and zeros are left out. */
static const secant_matrix *scattered(size_t n, const double *at, void *user) {
    static double values[2 * ROWS * MOST];
    static int64_t starts[ROWS + 1], indices[2 * ROWS * MOST];
    static secant_matrix view;
    const double *whole = dense(n, at, user)->values;
    for (size_t i = 0, end = 0; i < fit.rows; starts[++i] = (int64_t)end) {
        for (size_t k = 2 * n; k-- > 0;) {
            values[end] = whole[i * n + k % n] / 2;
            indices[end] = (int64_t)(k % n);
            end += values[end] != 0;
        }
    }
    view = (secant_matrix){fit.rows, n, values, starts, indices};
    return &view;
}

static const secant_preconditioner forms[] = {{sizeof *forms, .jacobian = dense},
                                              {sizeof *forms, .jacobian = scattered}};

static secant_task task_with(const secant_preconditioner *given, size_t n, bool is_bounded) {
    memcpy(x, start, sizeof x);
    calls = 0;
    jacobians = 0;
    return (secant_task){sizeof(secant_task),    n, x, squares, .upper = is_bounded ? upper : NULL,
                         .preconditioner = given};
}

static double least_f(size_t n, bool is_bounded) {
    return minimise_task("best gtol=1e-10", task_with(NULL, n, is_bounded))->result.f;
}

static int64_t evaluations_to(double f, const outcome *run) {
    for (size_t k = 0; k < run->row_count; k++) {
        if (run->rows[k].f <= f + 1e-8 * fit.multiple) {
            return run->rows[k].evaluations;
        }
    }
    return INT64_MAX;
}

static void check_solves(const char *settings, secant_task task, double f, int64_t most) {
    const outcome *run = minimise_task(settings, task);
    cr_assert_eq(run->result.status, SECANT_CONVERGED, "%s: %s", settings, run->result.message);
    cr_assert_leq(evaluations_to(f, run), most, "%s: %ld", settings, (long)evaluations_to(f, run));
    cr_assert_eq(run->result.jacobians, jacobians);
}

/* If (JᵀJ + λD²)s is a multiple of g, the points (gⱼ, (JᵀJs)ⱼ)/(Dⱼ²sⱼ) lie on one line. */
static void check_damped_step(const double *from, const double *to, double *longest) {
    double g[N] = {0}, product[N] = {0}, diagonal[N] = {0}, row[N];
    for (size_t i = 0; i < ROWS; i++) {
        const double r = residual(N, from, i, row);
        for (size_t j = 0; j < N; j++) {
            g[j] += r * row[j];
            diagonal[j] += row[j] * row[j];
            for (size_t k = 0; k < N; k++) {
                product[j] += row[j] * row[k] * (to[k] - from[k]);
            }
        }
    }
    for (size_t j = 0; j < N; j++) {
        longest[j] = fmax(longest[j], diagonal[j]);
        g[j] /= longest[j] * (to[j] - from[j]);
        product[j] /= longest[j] * (to[j] - from[j]);
    }
    const double slope = (product[1] - product[0]) / (g[1] - g[0]);
    cr_assert_lt(slope, 0);
    for (size_t j = 2; j < N; j++) {
        cr_assert_float_eq((product[j] - product[0]) / (g[j] - g[0]), slope, -1e-7 * slope);
    }
}

Test(gauss_newton, steps_without_pairs_solve_the_damped_normal_equations) {
    for (size_t form = 0; form < 2; form++) {
        const outcome *run = minimise_task("best", task_with(&forms[form], N, false));
        double longest[N] = {0};
        size_t k = 1;
        for (size_t from = 0; run->rows[k].pairs == 0; k++) {
            check_damped_step(points[from], points[k], longest);
            from = run->rows[k].accepted ? k : from;
        }
        cr_assert_gt(k, 3);
    }
}

Test(gauss_newton, it_needs_no_full_rank_and_keeps_to_bounds) {
    for (size_t n = N; n <= MOST; n++) {
        for (int is_bounded = 0; is_bounded < 2; is_bounded++) {
            const double f = least_f(n, is_bounded);
            for (size_t form = 0; form < 2; form++) {
                check_solves("best", task_with(&forms[form], n, is_bounded), f, 10);
                cr_assert_eq(x[1] == upper[1], is_bounded);
                cr_assert_eq(x[MOST - 1], start[MOST - 1]);
                cr_assert_lt(fabs(x[N]), 10);
            }
        }
    }
    fit.rows = N - 1;
    check_solves("best", task_with(&forms[0], N, false), 0, 12);
}

Test(gauss_newton, f_may_be_any_multiple_of_the_squares_plus_a_constant) {
    const double least = least_f(N, false) / fit.multiple;
    const double multiples[] = {1e-9, 1.0 / ROWS, 1, 1e9}, constants[] = {0, -100, -1, 100};
    for (size_t i = 0; i < 16; i++) {
        fit.multiple = multiples[i / 4];
        fit.offset = constants[i % 4] * fit.multiple;
        check_solves("best", task_with(forms, N, false), least * fit.multiple + fit.offset,
                     i % 4 ? 25 : 10);
    }
}

Test(gauss_newton, other_methods_take_it_and_an_old_jacobian_serves) {
    const double f = least_f(N, false);
    check_solves("best-mss preconditioner=given", task_with(forms, N, false), f, 12);
    check_solves("paper preconditioner=given", task_with(forms, N, false), f + 1e-5, 12);
    check_solves("best preconditioner.every=3", task_with(forms, N, false), f, 30);
    check_solves("best preconditioner.every=0", task_with(forms, N, false), f, 80);
    cr_assert_eq(jacobians, 1);
}

/* r = (x + 1, 0.9x² + x − 1) is large at its minimum, x = 0, where each step of Gauss and Newton
 * leaves 0.9 of the error. */
static double bent_squares(size_t n, const double *at, double *g, void *user) {
    (void)n, (void)user;
    const double first = *at + 1, second = (0.9 * *at + 1) * *at - 1;
    *g = first + second * (1.8 * *at + 1);
    return (first * first + second * second) / 2;
}

static const secant_matrix *bent_jacobian(size_t n, const double *at, void *user) {
    (void)n, (void)user;
    static double values[2] = {1};
    static const secant_matrix view = {2, 1, .values = values};
    values[1] = 1.8 * *at + 1;
    return &view;
}

Test(gauss_newton, pairs_supply_the_curvature_of_large_residuals) {
    const secant_preconditioner given = {sizeof given, .jacobian = bent_jacobian};
    secant_task task = task_with(&given, 1, false);
    task.objective = bent_squares;
    const outcome *run = minimise_task("best stop_rule=relative gtol=1e-9", task);
    cr_assert_lt(fabs(x[0]), 1e-7);
    cr_assert_lt(run->result.evaluations, 30);
    cr_assert_gt(run->last.pairs, 0);
}

enum { PIXELS = 60 };
static double blur[PIXELS][PIXELS];

static double deblurring(size_t n, const double *at, double *g, void *user) {
    (void)user;
    double f = 0;
    memset(g, 0, n * sizeof *g);
    for (size_t i = 0; i < n; i++) {
        double r = 0.01 * sin((double)(i * i)) - blur[i][10] - blur[i][17] - blur[i][40];
        for (size_t j = 0; j < n; j++) {
            r += blur[i][j] * at[j];
        }
        for (size_t j = 0; j < n; j++) {
            g[j] += r * blur[i][j];
        }
        f += r * r / 2;
    }
    return f;
}

/* Projected steps alone take hundreds of evaluations. */
Test(gauss_newton, the_face_of_an_ill_conditioned_fit_is_found_in_the_model) {
    double image[PIXELS] = {0}, lower[PIXELS] = {0}, most[PIXELS], g[PIXELS];
    for (int i = 0; i < PIXELS; i++) {
        most[i] = 0.4;
        for (int j = 0; j < PIXELS; j++) {
            blur[i][j] = exp(-(i - j) * (i - j) / 18.0);
        }
    }
    secant_matrix jacobian = {PIXELS, PIXELS, .values = (double *)blur};
    const secant_preconditioner given = {sizeof given, .jacobian = constant, .user = &jacobian};
    const secant_task task = {sizeof task,
                              PIXELS,
                              image,
                              deblurring,
                              .lower = lower,
                              .upper = most,
                              .preconditioner = &given};
    check_pauses_change_no_bit("best", task);
    cr_assert_lt(minimise_task("best", task)->result.evaluations, 15);
    deblurring(PIXELS, image, g, NULL);
    for (size_t i = 0; i < PIXELS; i++) {
        cr_assert_float_eq(fmin(fmax(image[i] - g[i], 0), most[i]), image[i], 1e-9);
    }
}

Test(gauss_newton, it_resumes_bit_for_bit) {
    const char *const methods[] = {"best", "best preconditioner.every=3",
                                   "best preconditioner.every=0"};
    for (size_t i = 0; i < 24; i++) {
        fit.noise = i / 12 ? 1 : 0.02;
        check_pauses_change_no_bit(methods[i % 3], task_with(&forms[i % 2], MOST, i / 6 % 2));
    }
}

Test(gauss_newton, a_run_that_had_no_jacobian_does_not_resume_with_one) {
    secant_matrix identity = {N, N,
                              .values = (double[N * N]){[0] = 1, [5] = 1, [10] = 1, [15] = 1}};
    const secant_preconditioner other = {sizeof other, .matrix = constant, .user = &identity};
    secant_state *state = NULL;
    secant_task task = task_with(&other, N, false);
    task.save = &state;
    minimise_task("best max_iterations=3", task);
    task = task_with(forms, N, false);
    task.resume = state;
    secant_method *method = parse_method("best");
    secant_result result;
    cr_assert_eq(secant_solve(method, &task, &result), SECANT_BAD_INPUT);
    cr_assert_not_null(strstr(result.message, "had no Jacobian"), "%s", result.message);
    secant_method_destroy(method);
    secant_state_destroy(state);
}

static secant_result solve_with_constant(secant_matrix jacobian, const char *settings) {
    const secant_preconditioner given = {sizeof given, .jacobian = constant, .user = &jacobian};
    return minimise_task(settings, task_with(&given, N, false))->result;
}

Test(gauss_newton, a_wrong_jacobian_gives_no_wrong_answer) {
    const double f = least_f(N, false), rows[][N] = {{0}, {1e6, -1, 3, 1e-6}, {1, 1, 1, 1}};
    for (size_t i = 0; i < 3; i++) {
        const secant_result found = solve_with_constant((secant_matrix){1, N, .values = rows[i]},
                                                        "best max_iterations=1000");
        const bool claims = found.status == SECANT_CONVERGED || found.status == SECANT_AT_PRECISION;
        cr_assert(!claims || found.f < f + 1e-8, "%zu: %g, %s", i, found.f, found.message);
    }
}

static void expect_refusal(secant_matrix jacobian, const char *settings, const char *words) {
    const secant_result result = solve_with_constant(jacobian, settings);
    cr_assert_eq(result.status, SECANT_ERROR, "%s", words);
    cr_assert_not_null(strstr(result.message, words), "%s", result.message);
}

Test(gauss_newton, a_bad_jacobian_is_an_error_that_says_why) {
    const double ones[N] = {1, 1, 1, 1};
    const int64_t starts[] = {0, N}, columns[] = {0, 1, 2, 3}, beyond[] = {0, 1, 2, N};
    expect_refusal((secant_matrix){N, 1, .values = ones}, "best", "the Jacobian is 4 by 1");
    expect_refusal((secant_matrix){0, N, .values = ones}, "best", "the Jacobian is 0 by 4");
    expect_refusal((secant_matrix){1, N, ones, starts, beyond}, "best", "names column 4");
    expect_refusal((secant_matrix){1, N, .values = (double[]){1, NAN, 1, 1}}, "best",
                   "not finite: entry (0, 1)");
    expect_refusal((secant_matrix){1, N, .values = (double[]){1, 1, 1e200, 1}}, "best",
                   "overflows at x[2]");
    expect_refusal((secant_matrix){1, N, .values = ones}, "best preconditioner.bytes=100",
                   "as a sparse matrix");
    expect_refusal((secant_matrix){1, N, ones, starts, columns}, "best preconditioner.bytes=100",
                   "longest rows");
}

Test(gauss_newton, ranks_are_refused, .timeout = 60) {
    thread_team *team = ranks_create("best", task_with(NULL, N, false), 2, (size_t[]){1, N - 1});
    team->ranks[0].task.preconditioner = team->ranks[1].task.preconditioner = forms;
    const char *message = ranks_solve(team)->message;
    cr_assert_not_null(strstr(message, "cannot be shared between ranks"), "%s", message);
    ranks_destroy(team);
}
