/* Plugins that read products on demand, against the same functions on plain arrays, for which a run
 * keeps every product current. */
#include "objectives.h"
#include "oracle.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { N = 60, STEPS = 29 };

static void newest(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)context;
    scales->zeta = scales->zeta_c = secant_yy(pairs, 0, 0) / secant_sy(pairs, 0, 0);
}

/* It reads another part of the products in each iteration. */
static void roving(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    const size_t turn = (size_t)context->run->iteration;
    const size_t i = turn % pairs->count, j = turn / 2 % pairs->count;
    const double cosines[] = {
        secant_ss(pairs, i, j) / sqrt(secant_ss(pairs, i, i) * secant_ss(pairs, j, j)),
        secant_sy(pairs, j, i) / sqrt(secant_ss(pairs, j, j) * secant_yy(pairs, i, i)),
        turn % 3 ? 0 : secant_yg(pairs, i) / sqrt(secant_yy(pairs, i, i) * secant_gg(pairs)),
        turn % 5 ? 0
                 : secant_products(pairs, SECANT_YY)[i] /
                       sqrt(secant_yy(pairs, 0, 0) * secant_yy(pairs, i, i))};
    newest(context, pairs, scales);
    scales->zeta_c = scales->zeta *= exp(0.1 * (cosines[0] + cosines[1] + cosines[2] + cosines[3]));
}

/* The passes of the two-loop recursion cannot serve some of its iterations. */
static void phased(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    const int64_t turn = context->run->iteration;
    newest(context, pairs, scales);
    scales->zeta_c *= turn == 4 || (turn >= 8 && turn < 14) || turn == 17 || turn == 27 ? 1.5 : 1;
}

/* It does all that a rule can: takes in Bs and the oldest pair, mixes s into y, and drops a pair.
 */
static void meddling(secant_context *context, const secant_pairs *pairs, const secant_offer *offer,
                     secant_revision *revision) {
    const size_t k = pairs->count, turn = (size_t)context->run->iteration;
    const double curvature = secant_sy(pairs, 0, 0) / secant_ss(pairs, 0, 0);
    if (k < 3 || !(curvature > 0)) {
        return;
    }
    revision->y_of_bs = turn % 2 && offer->sbs > 0 ? 0.1 * offer->sy / offer->sbs : 0;
    revision->y[0] = turn % 3 ? 0 : 0.1 * curvature;
    revision->s[k - 1] = revision->y[2 * k - 1] =
        turn % 4 ? 0 : 0.05 * sqrt(secant_ss(pairs, 0, 0) / secant_ss(pairs, k - 1, k - 1));
    revision->drop[1] = turn % 5 == 0;
    revision->weights[k - 1] *= 1.1;
}

static void register_plugins(void) {
#define BOTH_WAYS(kind, name, ...)                                                                 \
    {kind, name, __VA_ARGS__, .on_demand = true}, { kind, name "_arrays", __VA_ARGS__ }
    static const secant_plugin plugins[] = {
        BOTH_WAYS(SECANT_INIT, "newest", .init = newest),
        BOTH_WAYS(SECANT_INIT, "roving", .init = roving),
        BOTH_WAYS(SECANT_INIT, "phased", .init = phased),
        BOTH_WAYS(SECANT_PAIRS, "meddling", .revise = meddling)};
    for (size_t i = 0; i < sizeof plugins / sizeof *plugins; i++) {
        cr_assert_eq(secant_registry_add(shipped_registry(), &plugins[i], "test", NULL), SECANT_OK);
    }
}

TestSuite(on_demand, .init = register_plugins, .timeout = 120);

static const char *const choices[] = {"init=newest", "init=roving", "init=phased",
                                      "init=newest pairs=meddling", "scaling=none init=roving"};

enum { CHOICES = sizeof choices / sizeof *choices };

static const char *method(const char *choice, const char *more, int steps) {
    static char text[200];
    snprintf(
        text, sizeof text,
        "best memory=5 stop_rule=relative gtol=0 trace_eigenvalues=false max_iterations=%d %s%s",
        steps, choice, more);
    return text;
}

static secant_task task_from(double *x, unsigned seed) {
    seed_random(seed);
    fill_gaussian(N, x);
    return (secant_task){sizeof(secant_task), N, x, .objective = rosenbrock};
}

static void expect_near(const double *x, const double *y, double tolerance, const char *choice) {
    for (size_t i = 0; i < N; i++) {
        cr_assert_float_eq(x[i], y[i], tolerance, "%s: x[%zu] is off by %g", choice, i,
                           x[i] - y[i]);
    }
}

Test(on_demand, plugins_take_the_steps_that_they_take_with_plain_arrays) {
    for (unsigned seed = 0; seed < 4 * CHOICES; seed++) {
        const char *choice = choices[seed % CHOICES];
        double x[3][N];
        minimise_task(method(choice, "_arrays", STEPS), task_from(x[0], seed));
        minimise_task(method(choice, "", STEPS), task_from(x[1], seed));
        minimise_task(method(choice, " single_from=0", STEPS), task_from(x[2], seed));
        expect_near(x[0], x[1], 1e-6, choice);
        expect_near(x[0], x[2], 3e-2, choice);
    }
}

/* One such iteration changes nothing, two turn the passes to all products, and 4 + m others
 * turn them back. It solves an eigenproblem only if it finds them not yet turned. */
Test(on_demand, the_passes_follow_what_the_steps_need) {
    double x[N];
    const outcome *run =
        minimise_task(method("init=phased", " subproblem.after=0 subproblem.most_pairs=0", STEPS),
                      task_from(x, 1));
    for (size_t row = 2; row <= STEPS; row++) {
        cr_expect_eq(!isnan(run->rows[row].rank), row == 4 || row == 8 || row == 9 || row == 27,
                     "row %zu", row);
    }
}

Test(on_demand, a_run_resumes_to_the_bit_from_any_iteration) {
    for (unsigned i = 0; i < 2 * CHOICES; i++) {
        const char *choice = choices[i / 2], *more = i % 2 ? " single_from=0" : "";
        double whole[N], x[N];
        minimise_task(method(choice, more, STEPS), task_from(whole, i));
        for (int pause = 1; pause < STEPS; pause++) {
            secant_state *state = NULL;
            secant_task task = task_from(x, i);
            task.save = &state;
            minimise_task(method(choice, more, pause), task);
            task = task_from(x, i);
            task.resume = state;
            minimise_task(method(choice, more, STEPS - pause), task);
            cr_assert_arr_eq(x, whole, sizeof x, "%s%s, from %d", choice, more, pause);
            secant_state_destroy(state);
        }
    }
}

/* The learned scaling rounds to floats differently on other slices, so it is tried with an empty
 * rank. */
Test(on_demand, ranks_take_the_steps_of_one_process) {
    for (unsigned i = 0; i < 2 * CHOICES; i++) {
        const size_t cut = i % 2 ? 17 : 0;
        const char *settings = method(choices[i / 2], cut ? " scaling=none" : "", STEPS);
        double alone[N], x[N];
        minimise_task(settings, task_from(alone, i));
        thread_team *team = ranks_create(settings, task_from(x, i), 2, (size_t[]){cut, N - cut});
        cr_assert_eq(ranks_solve(team)->iterations, STEPS);
        ranks_destroy(team);
        expect_near(alone, x, cut ? 1e-8 : 0, settings);
    }
}

static const char *message_of(const char *choice, const double *upper) {
    static double x[N];
    secant_task task = task_from(x, 0);
    task.upper = upper;
    return minimise_task(method("memory=12 ", choice, 20), task)->result.message;
}

Test(on_demand, the_message_names_a_plugin_that_makes_a_run_dear) {
    double upper[N];
    for (size_t i = 0; i < N; i++) {
        upper[i] = i % 9 ? INFINITY : 0;
    }
    const char *message = message_of("init=newest_arrays", NULL);
    cr_assert(strstr(message, "init 'newest_arrays' made the steps keep all products") &&
                  strstr(message, ".on_demand = true"),
              "%s", message);
    cr_assert_not_null(
        strstr(message_of("pairs=meddling_arrays", NULL), "pairs 'meddling_arrays'"));
    cr_assert_not_null(strstr(message_of("init=newest_arrays free_pairs_from=0", upper), "newest"));
    cr_assert_null(strstr(message_of("init=newest", NULL), "newest"));
    cr_assert_null(strstr(message_of("init=newest_arrays memory=5", NULL), "newest"));
    cr_assert_null(strstr(message_of("init=newest_arrays update=mss", NULL), "newest"));
    cr_assert_null(strstr(message_of("init=newest_arrays", upper), "newest"));
}
