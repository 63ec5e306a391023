/* The preconditioner `given`, on a membrane with f = ½xᵀLx + Σ(xᵢ⁴/4 − bᵢxᵢ). */
#include "matrices.h"
#include "objectives.h"
#include "ranks.h"

#include "plugins/preconditioner/cholesky/cholesky.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { SIDE = 16, N = SIDE * SIDE };
typedef enum { FIXED_MATRIX, HESSIAN, FIXED_FUNCTION, FUNCTION, FORM_COUNT } form;

static sparse laplacian, given; /* the second starts as the first */
static cholesky *factor;        /* of the first */
static const secant_matrix *returned;
static int matrices, operations_used;
static double x[N], upper[N];

static void set_up(void) {
    laplacian = grid_laplacian(SIDE, SIDE, 1, true);
    given = grid_laplacian(SIDE, SIDE, 1, true);
    returned = &given.view;
    factor = cholesky_plan(&laplacian.view, CHOLESKY_NATURAL);
    cholesky_factor(factor, &laplacian.view, NULL, NULL);
    for (size_t i = 0; i < N; i++) {
        upper[i] = 0.25;
    }
}

static void tear_down(void) {
    sparse_free(&laplacian);
    sparse_free(&given);
    cholesky_free(factor);
}

TestSuite(given, .init = set_up, .fini = tear_down);

static double membrane(size_t n, const double *at, double *g, void *user) {
    (void)user;
    sparse_multiply(&laplacian, at, g);
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        const double load = 0.05 + 0.1 * sin((double)(i * i)), cube = at[i] * at[i] * at[i];
        f += at[i] * (g[i] / 2 + cube / 4 - load);
        g[i] += cube - load;
    }
    return f;
}

static const secant_matrix *fixed_matrix(size_t n, const double *at, void *user) {
    (void)n, (void)at;
    matrices += !user;
    return user ? user : returned;
}

static const secant_matrix *hessian(size_t n, const double *at, void *user) {
    for (size_t i = 0; i < n; i++) {
        given.values[given.starts[i + 1] - 1] = 4 + 3 * at[i] * at[i];
    }
    return fixed_matrix(n, at, user);
}

/* With a user, M is scaled by a number that depends on x. */
static void function(size_t n, const double *at, secant_operation operation, const double *v,
                     double *out, void *user) {
    operations_used |= (int)operation;
    cholesky_apply(factor, operation, v, out);
    for (size_t i = 0; user && i < n; i++) {
        out[i] *= operation == SECANT_SOLVE ? 1 + at[N / 2] : 1 / (1 + at[N / 2]);
    }
}

enum { ALL = SECANT_SOLVE | SECANT_MULTIPLY | SECANT_FACTOR };
static const secant_preconditioner forms[FORM_COUNT] = {
    {sizeof *forms, .matrix = fixed_matrix, .is_fixed = true},
    {sizeof *forms, .matrix = hessian},
    {sizeof *forms, .apply = function, .operations = ALL, .is_fixed = true},
    {sizeof *forms, .apply = function, .operations = ALL, .user = x}};

static secant_task task_with(const secant_preconditioner *preconditioner, bool is_bounded) {
    memset(x, 0, sizeof x);
    matrices = operations_used = 0;
    return (secant_task){sizeof(secant_task),
                         N,
                         x,
                         membrane,
                         .upper = is_bounded ? upper : NULL,
                         .preconditioner = preconditioner};
}

static const outcome *solve(const char *more, secant_task task) {
    char settings[200];
    snprintf(settings, sizeof settings, "best stop_rule=relative gtol=1e-7 preconditioner=%s%s",
             task.preconditioner ? "given" : "none", more);
    return minimise_task(settings, task);
}

Test(given, every_form_reaches_the_minimum_sooner) {
    for (int is_bounded = 0; is_bounded < 2; is_bounded++) {
        const secant_result plain = solve("", task_with(NULL, is_bounded))->result;
        cr_assert_eq(plain.active_bounds > 20, is_bounded);
        for (form each = 0; each < FORM_COUNT; each++) {
            const secant_result found = solve("", task_with(&forms[each], is_bounded))->result;
            cr_assert_eq(found.status, SECANT_CONVERGED, "%d: %s", each, found.message);
            cr_assert_float_eq(found.f, plain.f, 1e-11);
            /* Without a fixed factor, a function is only cut down to the free variables. */
            const double share = is_bounded && each == FUNCTION ? 1.5 : 0.5;
            cr_assert_lt((double)found.evaluations, share * (double)plain.evaluations, "%d, %d: %d",
                         each, is_bounded, (int)found.evaluations);
        }
    }
}

Test(given, a_functions_factor_is_used_only_where_it_is_safe) {
    solve("", task_with(&forms[FIXED_FUNCTION], false));
    cr_assert(operations_used & SECANT_FACTOR);
    solve(" preconditioner.factor=false", task_with(&forms[FIXED_FUNCTION], false));
    cr_assert_not(operations_used & SECANT_FACTOR);
    solve("", task_with(&forms[FUNCTION], false));
    cr_assert_not(operations_used & SECANT_FACTOR);
    solve("", task_with(&forms[FUNCTION], true));
    cr_assert_eq(operations_used, SECANT_SOLVE);
}

Test(given, with_bounds_a_fixed_factor_takes_the_steps_of_its_matrix) {
    double by_matrix[N];
    const outcome *run = solve(" max_iterations=6", task_with(&forms[FIXED_MATRIX], true));
    cr_assert_gt(run->result.active_bounds, 20);
    memcpy(by_matrix, x, sizeof x);
    solve(" max_iterations=6", task_with(&forms[FIXED_FUNCTION], true));
    for (size_t i = 0; i < N; i++) {
        cr_assert_float_eq(x[i], by_matrix[i], 1e-12);
    }
}

Test(given, a_function_may_have_a_factor_and_no_solve) {
    secant_preconditioner only_factor = forms[FIXED_FUNCTION];
    const double f = solve("", task_with(&only_factor, true))->result.f;
    only_factor.operations = SECANT_FACTOR;
    cr_assert_float_eq(solve("", task_with(&only_factor, true))->result.f, f, 1e-12);
    cr_assert_eq(operations_used, SECANT_FACTOR_SOLVE | SECANT_FACTOR_SOLVE_TRANSPOSED);
}

Test(given, a_matrix_is_taken_as_often_as_asked) {
    solve("", task_with(&forms[FIXED_MATRIX], true));
    cr_assert_eq(matrices, 1);
    for (int every = 0; every < 4; every++) {
        char setting[40];
        snprintf(setting, sizeof setting, " preconditioner.every=%d", every);
        const outcome *run = solve(setting, task_with(&forms[HESSIAN], false));
        int steps = 0;
        for (size_t row = 1; row < run->row_count; row++) {
            steps += run->rows[row].accepted;
        }
        /* The last step may end the run before M is asked for. */
        cr_assert_geq(matrices, every ? 1 + (steps - 1) / every : 1);
        cr_assert_leq(matrices, every ? 1 + steps / every : 1);
    }
}

static void check_resumes(const char *more, form each, bool is_bounded) {
    static outcome whole;
    double answer[N];
    whole = *solve(more, task_with(&forms[each], is_bounded));
    memcpy(answer, x, sizeof x);
    for (size_t pause = 0; pause + 1 < whole.row_count; pause += 1 + pause / 3) {
        char limited[100];
        snprintf(limited, sizeof limited, "%s max_iterations=%zu", more, pause);
        secant_state *state = NULL;
        secant_task task = task_with(&forms[each], is_bounded);
        task.save = &state;
        solve(limited, task);
        task = task_with(&forms[each], is_bounded);
        task.resume = state;
        const outcome *rest = solve(more, task);
        cr_assert(rows_are_equal(&rest->last, &whole.last), "%d, %d,%s", each, is_bounded, limited);
        cr_assert_arr_eq(x, answer, sizeof x);
        secant_state_destroy(state);
    }
}

Test(given, every_form_resumes_bit_for_bit) {
    for (int is_bounded = 0; is_bounded < 2; is_bounded++) {
        for (form each = 0; each < FORM_COUNT; each++) {
            check_resumes("", each, is_bounded);
        }
        check_resumes(" preconditioner.every=3", HESSIAN, is_bounded);
        check_resumes(" preconditioner.every=0", HESSIAN, is_bounded);
    }
}

static void expect_refusal(const char *more, const char *words) {
    const secant_result result = solve(more, task_with(&forms[FIXED_MATRIX], false))->result;
    cr_assert_eq(result.status, SECANT_ERROR, "%s", words);
    cr_assert_not_null(strstr(result.message, words), "%s", result.message);
    sparse_free(&given);
    given = grid_laplacian(SIDE, SIDE, 1, true);
}

Test(given, a_bad_matrix_is_an_error_that_says_why) {
    given.view.rows = N - 1;
    expect_refusal("", "is 255 by 256, but there are 256 variables");
    given.starts[3] = 1;
    expect_refusal("", "bad starts: row 2");
    given.indices[0] = N;
    expect_refusal("", "row 0 names column 256");
    given.indices[0] = -1;
    expect_refusal("", "row 0 names column -1");
    given.values[0] = NAN;
    expect_refusal("", "not finite: entry (0, 1)");
    given.values[0] = 0;
    expect_refusal("", "give both triangles");
    given.values[0] = -1.01;
    expect_refusal("", "not symmetric");
    given.values[2] = 0;
    expect_refusal("", "its diagonal is 0 at x[0]");
    given.values[2] = 0.1;
    expect_refusal("", "is negative");
    sparse_free(&given);
    given = grid_laplacian(SIDE, SIDE, 1, false);
    expect_refusal("", "add a small multiple of the identity");
    expect_refusal(" preconditioner.bytes=1000", "raise preconditioner.bytes");
    returned = NULL;
    expect_refusal("", "matrix");
}

/* Each rank gives its block of the Laplacian; the second has no variables. */
static secant_result solve_on_ranks(bool is_bounded, double last_diagonal) {
    const size_t sizes[] = {N / 2, 0, N / 2};
    sparse blocks[] = {grid_laplacian(SIDE, SIDE / 2, 1, true), sparse_with_room(0, 0),
                       grid_laplacian(SIDE, SIDE / 2, 1, true)};
    blocks[2].values[2] = last_diagonal;
    secant_preconditioner own[3];
    thread_team *team = ranks_create("best stop_rule=relative gtol=1e-7 preconditioner=given",
                                     task_with(NULL, is_bounded), 3, sizes);
    for (size_t r = 0; r < 3; r++) {
        own[r] = forms[FIXED_MATRIX];
        own[r].user = &blocks[r].view;
        team->ranks[r].task.preconditioner = &own[r];
    }
    const secant_result result = *ranks_solve(team);
    ranks_destroy(team);
    for (size_t r = 0; r < 3; r++) {
        sparse_free(&blocks[r]);
    }
    return result;
}

Test(given, ranks_factor_their_own_blocks, .timeout = 60) {
    for (int is_bounded = 0; is_bounded < 2; is_bounded++) {
        const secant_result plain = solve("", task_with(NULL, is_bounded))->result;
        const secant_result shared = solve_on_ranks(is_bounded, 4);
        cr_assert_eq(shared.status, SECANT_CONVERGED, "%s", shared.message);
        cr_assert_float_eq(shared.f, plain.f, 1e-11);
        cr_assert_lt(shared.evaluations, plain.evaluations);
        const secant_result refused = solve_on_ranks(is_bounded, -4);
        cr_assert_eq(refused.status, SECANT_ERROR);
        cr_assert_not_null(strstr(refused.message, "-4 at x[128]"), "%s", refused.message);
    }
}
