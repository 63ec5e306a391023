/* The settings that trade evaluations for time: pairs that are kept free of the binding variables,
 * changes of D that wait, single precision with all products, and cut steps in a long memory. */
#include "objectives.h"
#include "oracle.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* N·m² is enough for changes of D to wait, and STEPS for the pairs to be narrowed. */
enum { N = 1003, MEMORY = 10, STEPS = 32, MANY = 17001 };

static double lower[MANY], upper[MANY], load[MANY];

/* A loaded chain of unequal springs, which presses on its bounds in patches. */
static double chain(size_t n, const double *x, double *g, void *user) {
    const double factor = user ? *(const double *)user : 1;
    double f = 1000;
    for (size_t i = 0; i < n; i++) {
        const double stiffness = 0.02 * (double)(1 + i % 7);
        f += x[i] * (stiffness * x[i] / 2 - load[i]);
        g[i] = stiffness * x[i] - load[i];
    }
    for (size_t i = 1; i < n; i++) {
        const double gap = x[i] - x[i - 1], length = sqrt(1 + gap * gap);
        f += 8 * (length - 1);
        g[i] += 8 * gap / length;
        g[i - 1] -= 8 * gap / length;
    }
    for (size_t i = 0; i < n; i++) {
        g[i] *= factor;
    }
    return f * factor;
}

/* What the init `spy` saw of the Gram matrix of [S Y g], in the one iteration in which it looks. */
static struct {
    int64_t iteration;
    size_t count;
    double gram[2 * MEMORY + 1][2 * MEMORY + 1];
} spied;

static void copy_products(const secant_pairs *pairs) {
    const size_t k = spied.count = pairs->count;
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < k; j++) {
            spied.gram[i][j] = secant_ss(pairs, i, j);
            spied.gram[i][k + j] = secant_sy(pairs, i, j);
            spied.gram[k + i][k + j] = secant_yy(pairs, i, j);
        }
        spied.gram[i][2 * k] = secant_sg(pairs, i);
        spied.gram[k + i][2 * k] = secant_yg(pairs, i);
    }
    spied.gram[2 * k][2 * k] = secant_gg(pairs);
}

static void spy(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    if (context->run->iteration == spied.iteration) {
        copy_products(pairs);
    }
    scales->zeta = secant_yy(pairs, 0, 0) / secant_sy(pairs, 0, 0);
    scales->zeta_c = context->options[0] * scales->zeta;
}

/* By iteration k, the first `count` entries of D are factorᵏ. */
static void creep(secant_context *context, secant_scaling *scaling) {
    static double d[N];
    for (size_t i = 0; i < N; i++) {
        const bool moves = (double)i < context->options[0];
        d[i] = moves ? pow(context->options[1], (double)context->run->iteration) : 1;
    }
    scaling->assign(scaling, d);
}

static void set_up(void) {
    static const secant_option options[] = {{"ratio", "ζᶜ/ζ", SECANT_REAL, 1, 0, 9, NULL}, {0}};
    static const secant_plugin plugin = {SECANT_INIT, "spy", .options = options, .init = spy,
                                         .on_demand = true};
    cr_assert_eq(secant_registry_add(shipped_registry(), &plugin, NULL, NULL), SECANT_OK);
    static const secant_option of_creep[] = {{"count", "Entries", SECANT_INTEGER, 1, 0, N, NULL},
                                             {"factor", "A step", SECANT_REAL, 1, 0, 9, NULL},
                                             {0}};
    static const secant_plugin scaling = {SECANT_SCALING, "creep", .options = of_creep,
                                          .scaling = creep};
    cr_assert_eq(secant_registry_add(shipped_registry(), &scaling, NULL, NULL), SECANT_OK);
    for (size_t i = 0; i < MANY; i++) {
        load[i] = 0.3 * sin((double)i / 9) + 0.5 * sin((double)(i * i));
        lower[i] = i % 5 ? -1.5 : -INFINITY;
        upper[i] = 1;
    }
}

TestSuite(shortcuts, .init = set_up, .timeout = 120);

typedef struct {
    const char *method;
    bool in_box;
} variant;

/* At bounds the usual slack is too small for a change to wait in so short a run. */
static const variant variants[] = {{"best", true},
                                   {"best whole_pairs=0", true},
                                   {"best whole_pairs=4 clear_share=0.001", true},
                                   {"best init=option4", false},
                                   {"best init=option4 scaling_slack=0.4 whole_pairs=0", true},
                                   {"best-mss scaling_slack=0.1", false},
                                   {"best-mss scaling_slack=0.4", true},
                                   {"best-mss scaling_slack=0.4 free_pairs_from=0", true},
                                   {0}};

/* With ftol=0 a run goes on until f has settled, so that ends can be compared closely. */
static const char *settings_of(const char *method, int steps, const char *more) {
    static char text[300];
    snprintf(text, sizeof text,
             "%s preconditioner=none memory=%d trace_eigenvalues=false ftol=0 max_iterations=%d%s",
             method, MEMORY, steps, more);
    return text;
}

static secant_task task_of(size_t n, double *x, bool in_box) {
    return (secant_task){sizeof(secant_task),
                         n,
                         memset(x, 0, n * sizeof *x),
                         chain,
                         .lower = in_box ? lower : NULL,
                         .upper = in_box ? upper : NULL};
}

static secant_state *state_after(const variant *of, int steps) {
    double x[N];
    secant_state *state = NULL;
    secant_task task = task_of(N, x, of->in_box);
    task.save = &state;
    minimise_task(settings_of(of->method, steps, ""), task);
    return state;
}

static double f_after(const variant *of, const char *more) {
    double x[N];
    return minimise_task(settings_of(of->method, STEPS, more), task_of(N, x, of->in_box))->result.f;
}

/* Or else the other tests here would be of nothing. */
Test(shortcuts, are_taken_in_these_runs) {
    for (const variant *each = variants; each->method; each++) {
        const double f = f_after(each, "");
        const bool is_mss = strstr(each->method, "mss");
        cr_expect_neq(f_after(each, " single_from=inf"), f, "%s", each->method);
        cr_expect_eq(f_after(each, " scaling_slack=0") != f, each >= variants + 3, "%s",
                     each->method);
        cr_expect_eq(f_after(each, " free_pairs_from=inf") != f,
                     each->in_box && (!is_mss || strstr(each->method, "free")), "%s", each->method);
    }
}

/* The most iterations by which the D in effect lags, from the 50th, after which the slack is full.
 */
static int longest_wait(int count, double factor, bool in_box) {
    char method[200];
    snprintf(method, sizeof method,
             "best init=option4 stop_rule=relative gtol=0 scaling=creep scaling.count=%d "
             "scaling.factor=%g whole_pairs=0",
             count, factor);
    int longest = 0;
    for (int steps = 50; steps < 50 + 2 * MEMORY; steps++) {
        secant_state *state = state_after(&(variant){method, in_box}, steps);
        cr_assert_eq(state->pairs, MEMORY);
        const int wait = steps - (int)lround(log(state->scaling[0]) / log(factor));
        longest = wait > longest ? wait : longest;
        secant_state_destroy(state);
    }
    return longest;
}

/* With 10 pairs, the limits are 0.32 for the spread and 3 for one entry; at bounds, a quarter. */
Test(shortcuts, changes_of_d_wait_until_many_are_large_or_one_is_huge_or_2m_iterations_pass) {
    cr_expect_eq(longest_wait(N / 2, exp(0.1), false), 6);
    cr_expect_eq(longest_wait(N / 2, exp(0.02), true), 7);
    cr_expect_eq(longest_wait(1, exp(0.35), false), 8);
    cr_expect_eq(longest_wait(N / 2, exp(0.001), false), 2 * MEMORY - 1);
}

/* The columns of [S Y g] in the scaled variables, with the weights. Returns how many bind. */
static size_t expand_state(const secant_state *state, bool in_box, double (*v)[N]) {
    const size_t k = state->pairs;
    size_t binding = 0;
    chain(N, state->x, v[2 * k], NULL);
    for (size_t i = 0; i < N; i++) {
        const double root = sqrt(state->scaling[i]), g = v[2 * k][i];
        const bool binds = in_box && state->x[i] == (g > 0 ? lower[i] : upper[i]);
        v[2 * k][i] = binds ? 0 : g / root;
        binding += binds;
        for (size_t age = 0; age < k; age++) {
            v[age][i] = state->s[age * N + i] * root;
            v[k + age][i] = state->y[age * N + i] / root * state->weights[age];
            if (binds && (v[age][i] != 0 || v[k + age][i] != 0)) {
                cr_assert_fail("pair %zu is not 0 in the binding variable %zu", age, i);
            }
        }
    }
    return binding;
}

static double plain_dot(const double *u, const double *v) {
    double sum = 0;
    for (size_t i = 0; i < N; i++) {
        sum += u[i] * v[i];
    }
    return sum;
}

static void check_products(const variant *of, int steps, double tolerance) {
    static double v[2 * MEMORY + 1][N];
    spied.iteration = steps + 1;
    secant_state_destroy(state_after(of, steps + 1));
    secant_state *state = state_after(of, steps);
    cr_assert_eq(spied.count, state->pairs);
    cr_assert_eq(expand_state(state, of->in_box, v) > 0, of->in_box);
    double worst = 0;
    for (size_t c = 0; c <= 2 * state->pairs; c++) {
        for (size_t other = c; other <= 2 * state->pairs; other++) {
            const double size = sqrt(plain_dot(v[c], v[c]) * plain_dot(v[other], v[other]));
            const double error = fabs(spied.gram[c][other] - plain_dot(v[c], v[other])) / size;
            worst = error <= worst ? worst : error;
        }
    }
    cr_expect_leq(worst, tolerance, "%s, after %d steps: %g", of->method, steps, worst);
    secant_state_destroy(state);
}

Test(shortcuts, leave_the_cached_products_those_of_the_stored_vectors) {
    static const char *const methods[] = {"best init=spy whole_pairs=0",
                                          "best init=spy init.ratio=0.7 whole_pairs=0",
                                          "best-mss init=spy free_pairs_from=0"};
    for (size_t i = 0; i < 12; i++) {
        const bool single = i % 2;
        char method[100];
        snprintf(method, sizeof method, "%s single_from=%s", methods[i / 4], single ? "0" : "inf");
        for (int steps = 9; steps < STEPS; steps += 7) {
            check_products(&(variant){method, i / 2 % 2}, steps, single ? 2e-5 : 1e-11);
        }
    }
}

/* Each run goes on from the state of the last, so that every iteration is a pause. */
Test(shortcuts, resume_to_the_bit) {
    for (const variant *each = variants; each->method; each++) {
        secant_state *whole = state_after(each, STEPS), *state = state_after(each, 1);
        for (int step = 1; step < STEPS; step++) {
            double x[N];
            secant_state *paused = state;
            secant_task task = task_of(N, x, each->in_box);
            task.resume = paused;
            task.save = &state;
            minimise_task(settings_of(each->method, 1, ""), task);
            secant_state_destroy(paused);
        }
        cr_expect_arr_eq(state->x, whole->x, N * sizeof(double), "%s, box %d", each->method,
                         each->in_box);
        secant_state_destroy(state);
        secant_state_destroy(whole);
    }
}

Test(shortcuts, do_not_depend_on_threads_or_on_tracing) {
    static double x[2][MANY];
    for (const variant *each = variants; each->method; each++) {
        minimise_task(settings_of(each->method, 16, ""), task_of(MANY, x[0], each->in_box));
        minimise_task(settings_of(each->method, 16,
                                  " threads=2 trace_eigenvalues=true trace_eigenvalues_every=2"),
                      task_of(MANY, x[1], each->in_box));
        cr_expect_arr_eq(x[0], x[1], sizeof *x, "%s, box %d", each->method, each->in_box);
    }
}

static double f_on_ranks(const variant *of, int steps, size_t count, const size_t *sizes) {
    double x[N];
    thread_team *team =
        ranks_create(settings_of(of->method, steps, ""), task_of(N, x, of->in_box), count, sizes);
    const double f = ranks_solve(team)->f;
    ranks_destroy(team);
    return f;
}

/* An empty rank changes no bit. Other slices round otherwise, and so share only the end. */
Test(shortcuts, work_on_ranks) {
    for (const variant *each = variants; each->method; each++) {
        const double f = f_after(each, "");
        cr_expect_eq(f_on_ranks(each, STEPS, 2, (size_t[]){0, N}), f, "%s", each->method);
        cr_expect_float_eq(f_on_ranks(each, 500, 3, (size_t[]){7, 600, N - 607}) /
                               f_after(each, " max_iterations=500"),
                           1, 1e-9, "%s", each->method);
    }
}

/* By the first-order conditions, which suffice since the chain is convex. */
static void expect_solved(const char *settings, secant_task task) {
    double g[N], worst = 0;
    const secant_result *result = &minimise_task(settings, task)->result;
    cr_expect(secant_status_is_success(result->status), "%s: %s", settings, result->message);
    chain(task.n, task.x, g, NULL);
    for (size_t i = 0; i < task.n; i++) {
        const double least = task.lower ? task.lower[i] : -INFINITY;
        const double most = task.upper ? task.upper[i] : INFINITY;
        const bool is_inside = task.x[i] >= least && task.x[i] <= most;
        worst = fmax(worst, is_inside ? fabs(fmin(fmax(task.x[i] - g[i], least), most) - task.x[i])
                                      : INFINITY);
    }
    cr_expect_lt(worst, 1e-3, "%s, n = %zu: %g", settings, task.n, worst);
}

/* The pairs of a run without bounds are not 0 where the bounds of the next one bind. */
Test(shortcuts, take_a_warm_start_into_a_box_and_out_of_it) {
    for (const variant *each = variants; each->method; each++) {
        double x[N];
        secant_state *state = state_after(&(variant){each->method, !each->in_box}, STEPS);
        secant_task task = task_of(N, x, each->in_box);
        memcpy(x, state->x, sizeof x);
        task.warm_start = state;
        expect_solved(settings_of(each->method, 500, ""), task);
        secant_state_destroy(state);
    }
}

static double with_holes(size_t n, const double *x, double *g, void *calls) {
    const double f = chain(n, x, g, NULL);
    const int call = ++*(int *)calls;
    g[n / 2] = call == 9 ? NAN : g[n / 2];
    return call == 4 || call == 14 || call == 15 ? NAN : f;
}

enum { ALL_FIXED, ALL_BINDING, FROM_A_CORNER, HUGE_F, TINY_F, HOLES, AWKWARD_CASES };

static void solve_awkward_case(const char *method, size_t n, int which) {
    double x[N], least[N], most[N], factor = which == HUGE_F ? 1e100 : 1e-100;
    int calls = 0;
    secant_task task = task_of(n, x, true);
    for (size_t i = 0; i < n; i++) {
        least[i] = which == ALL_FIXED ? 1 : which == ALL_BINDING ? 100 : -1.5;
        most[i] = which == ALL_BINDING ? 200 : 1;
        x[i] = which == ALL_BINDING ? 150 : which != FROM_A_CORNER ? 0 : i % 3 ? -1.5 : 1;
    }
    task.lower = least;
    task.upper = most;
    task.objective = which == HOLES ? with_holes : chain;
    task.user = which == HOLES ? (void *)&calls : which >= HUGE_F ? &factor : NULL;
    expect_solved(method, task);
}

Test(shortcuts, solve_awkward_problems_on_both_sides_of_free_pairs_from) {
    for (int which = 0; which < AWKWARD_CASES; which++) {
        solve_awkward_case("best memory=8 ftol=0", 199, which);
        solve_awkward_case("best memory=8 ftol=0", 200, which);
        solve_awkward_case("best memory=8 ftol=0 init=option4 single_from=0", 201, which);
    }
}

/* Curvatures from 1 to 1e6, in directions that no diagonal scaling finds. */
static double stiff(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0, sum = 0;
    for (size_t i = 0; i < n; i++) {
        sum += x[i] - 1;
        g[i] = pow(1e6, (double)(i * 7 % n) / (double)(n - 1)) * sum;
        f += g[i] * sum / 2;
    }
    for (size_t i = n - 1; i-- > 0;) {
        g[i] += g[i + 1];
    }
    return f;
}

Test(shortcuts, bounds_that_are_never_met_cost_no_evaluations) {
    enum { SIZE = 60 };
    double x[SIZE], least[SIZE], most[SIZE];
    for (size_t i = 0; i < SIZE; i++) {
        least[i] = -(most[i] = 1e20);
    }
    secant_task task = {.n = SIZE, .x = memset(x, 0, sizeof x), .objective = stiff};
    const secant_result unbounded = minimise_task("best trace_eigenvalues=false", task)->result;
    memset(x, 0, sizeof x);
    task.lower = least;
    task.upper = most;
    const outcome *boxed = minimise_task("best trace_eigenvalues=false", task);
    cr_assert(unbounded.status == SECANT_CONVERGED && boxed->result.status == SECANT_CONVERGED);
    cr_assert_gt(boxed->last.pairs, 32);
    cr_assert_eq(boxed->result.evaluations, unbounded.evaluations, "%d and %d",
                 (int)boxed->result.evaluations, (int)unbounded.evaluations);
}

/* Those that OBS* made, with more pairs than 6. */
static size_t exact_steps(const char *settings) {
    double x[20];
    size_t count = 0;
    seed_random(1);
    fill_gaussian(20, x);
    const outcome *run = minimise(settings, rosenbrock, NULL, 20, x);
    cr_assert_eq(run->result.status, SECANT_CONVERGED, "%s", settings);
    for (size_t row = 1; row < run->row_count; row++) {
        count += run->rows[row].sigma > 0 && run->rows[row].pairs > 6;
    }
    return count;
}

Test(shortcuts, beyond_most_pairs_every_step_is_cut_unless_the_share_is_1) {
    cr_expect_eq(exact_steps("best memory=7 subproblem.share=0.99 subproblem.most_pairs=6"), 0);
    cr_expect_gt(exact_steps("best memory=7 subproblem.share=0.99 subproblem.most_pairs=7"), 0);
    cr_expect_gt(exact_steps("best memory=7 subproblem.share=1 subproblem.most_pairs=6"), 0);
}
