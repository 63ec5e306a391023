/* Whatever befalls one rank, all end alike. ranks_solve checks that, and a deadlock passes the time
 * limit. */
#include "objectives.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

TestSuite(rank_endings, .timeout = 120);

enum { N = 12, ODD_ONE = 2, LAST_CALL = 14 };

static const char *const methods[] = {"best", "best-mss", "paper"};

static double x[N];
static int64_t mishap_at; /* the call at which it befalls the odd rank */

/* Odd cases have bounds. */
static thread_team *team_of_case(size_t which) {
    static const double lower[N] = {0, 1.5, 0, 0, 1.5, 0, 0, 0, 2, 0, 0, 0};
    for (size_t i = 0; i < N; i++) {
        x[i] = 2 + 0.1 * (double)i;
    }
    const secant_task whole = {sizeof whole, N, x, rosenbrock, .lower = which % 2 ? lower : NULL};
    char settings[64];
    snprintf(settings, sizeof settings, "%s memory=5 max_iterations=300", methods[which / 2]);
    return ranks_create(settings, whole, 4, (size_t[]){3, 0, 7, 2});
}

static void expect_ending(thread_team *team, secant_code code, secant_status status,
                          const char *message) {
    const secant_result *result = ranks_solve(team);
    cr_expect(team->ranks[0].code == code && result->status == status &&
                  strstr(result->message, message),
              "at call %d: %s", (int)mishap_at, result->message);
    ranks_destroy(team);
}

static void try_everywhere(void (*prepare)(thread_rank *), secant_status status,
                           const char *message) {
    for (size_t which = 0; which < 6; which++) {
        for (mishap_at = 1; mishap_at <= LAST_CALL; mishap_at++) {
            thread_team *team = team_of_case(which);
            prepare(&team->ranks[ODD_ONE]);
            expect_ending(team, SECANT_OK, status, message);
        }
    }
}

static double nan_from_then_on(size_t n, const double *own_x, double *g, void *rank) {
    const double f = ranks_objective(n, own_x, g, rank);
    return ((thread_rank *)rank)->calls < mishap_at ? f : NAN;
}

static double nan_gradient_once(size_t n, const double *own_x, double *g, void *rank) {
    const double f = ranks_objective(n, own_x, g, rank);
    g[0] = ((thread_rank *)rank)->calls == mishap_at ? NAN : g[0];
    return f;
}

Test(rank_endings, a_nan_is_outside_the_domain_for_all) {
    for (size_t which = 0; which < 6; which++) {
        mishap_at = 1;
        thread_team *team = team_of_case(which);
        team->ranks[ODD_ONE].task.objective = nan_gradient_once;
        expect_ending(team, SECANT_OK, SECANT_NOT_FINITE, "at the start point");
        mishap_at = 25;
        team = team_of_case(which);
        team->ranks[ODD_ONE].task.objective = nan_from_then_on;
        expect_ending(team, SECANT_OK, SECANT_RADIUS_TOO_SMALL, "edge of f's domain");
        team = team_of_case(which);
        team->ranks[ODD_ONE].task.objective = nan_gradient_once;
        const secant_result *went_on = ranks_solve(team);
        cr_expect(went_on->evaluations > mishap_at + 5 && isfinite(went_on->gnorm));
        ranks_destroy(team);
    }
}

static int cancel_flag;
static double odd_time;

static double cancel_and_age(size_t n, const double *own_x, double *g, void *rank) {
    const double f = ranks_objective(n, own_x, g, rank);
    cancel_flag = ((thread_rank *)rank)->calls >= mishap_at;
    odd_time = 100 * cancel_flag;
    return f;
}

static void prepare_cancel(thread_rank *odd) {
    cancel_flag = 0;
    odd->task.cancel = &cancel_flag;
    odd->task.objective = cancel_and_age;
}

Test(rank_endings, a_cancellation) {
    try_everywhere(prepare_cancel, SECANT_CANCELLED, "rank 2: cancelled by the caller");
}

static double odd_clock(void) { return odd_time; }

static void prepare_time_limit(thread_rank *odd) {
    odd_time = 0;
    odd->task.clock = odd_clock;
    odd->task.objective = cancel_and_age;
    secant_method_set(odd->method, "max_seconds", "50", NULL);
}

Test(rank_endings, a_time_limit) {
    try_everywhere(prepare_time_limit, SECANT_TIMEOUT, "rank 2: reached max_seconds = 50");
}

static bool observe_until_then(const secant_iteration *row, void *user) {
    (void)user;
    return row->iteration + 1 < mishap_at;
}

static void prepare_observer(thread_rank *odd) { odd->task.observer = observe_until_then; }

Test(rank_endings, an_observer) {
    try_everywhere(prepare_observer, SECANT_CANCELLED, "rank 2: cancelled by the observer");
}

/* The probes of the rule `careful` are among the last evaluations. */
Test(rank_endings, during_the_last_evaluations) {
    for (size_t which = 0; which < 2; which++) {
        thread_team *team = team_of_case(which);
        const int64_t last = ranks_solve(team)->evaluations;
        ranks_destroy(team);
        for (mishap_at = last - 5; mishap_at < last; mishap_at++) {
            team = team_of_case(which);
            prepare_cancel(&team->ranks[ODD_ONE]);
            expect_ending(team, SECANT_OK, SECANT_CANCELLED, "rank 2");
            team = team_of_case(which);
            prepare_time_limit(&team->ranks[ODD_ONE]);
            expect_ending(team, SECANT_OK, SECANT_TIMEOUT, "rank 2");
        }
    }
}

/* Plugins that misbehave from some iteration on, if their seed says that they are the odd one. */
static bool is_due(secant_context *context) {
    return context->seed > 0 && context->run->iteration >= mishap_at;
}

static void fail_if_due(secant_context *context) {
    if (is_due(context)) {
        context->host->fail(context, "it broke");
    }
}

static void failing_init(secant_context *context, const secant_pairs *pairs,
                         secant_scales *scales) {
    scales->zeta = scales->zeta_c = pairs->yy[0] / pairs->sy[0];
    fail_if_due(context);
}

static void straying_init(secant_context *context, const secant_pairs *pairs,
                          secant_scales *scales) {
    scales->zeta = scales->zeta_c = pairs->yy[0] / pairs->sy[0] * (is_due(context) ? 1 + 1e-15 : 1);
}

static void failing_radius(secant_context *context, const secant_trial *trial,
                           secant_verdict *verdict) {
    verdict->accept = trial->rho > 0 && !is_due(context);
    verdict->radius = trial->step_norm * (verdict->accept ? 2 : 0.25);
    fail_if_due(context);
}

static void failing_eigenvalues(secant_context *context, size_t count, double *lambda) {
    lambda[count - 1] *= is_due(context) ? -1 : 1;
    fail_if_due(context);
}

static void failing_pairs(secant_context *context, const secant_pairs *pairs,
                          const secant_offer *offer, secant_revision *revision) {
    (void)pairs;
    (void)offer;
    revision->drop[0] |= is_due(context);
    fail_if_due(context);
}

/* Only the odd rank asks for products, which takes a reduction that the others do not make. */
static void prying_init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    const double *yy = is_due(context) ? secant_products(pairs, SECANT_YY) : NULL;
    scales->zeta = scales->zeta_c =
        (yy ? 2 * yy[0] : secant_yy(pairs, 0, 0)) / secant_sy(pairs, 0, 0);
}

static void failing_subproblem(secant_context *context, const secant_model *model, double radius,
                               secant_step *step) {
    fail_if_due(context);
    if (!is_due(context) && !secant_cut_step(model, radius, 1e-9, step)) {
        const secant_model *spectrum = secant_spectrum(model);
        const double length = secant_norm(spectrum->dimension, spectrum->g);
        for (size_t i = 0; i < spectrum->dimension; i++) {
            step->z[i] = -spectrum->g[i] * (radius / length);
        }
        step->norm = radius;
        step->decrease = secant_decrease(spectrum, step->z);
    }
}

static void failing_projection(secant_context *context, secant_projection *step) {
    if (context->seed > 0) {
        context->host->fail(context, "it broke");
    } else if (step->minimize(step)) {
        step->descend(step, step->cauchy_t);
    }
}

static double set_ones(void *context, size_t first, size_t count, float *d) {
    for (size_t i = first; i < first + count; i++) {
        d[i] = is_due(context) ? -1 : 1;
    }
    return 0;
}

static void bad_scaling(secant_context *context, secant_scaling *scaling) {
    scaling->rewrite(scaling, set_ones, context);
}

/* It makes the two-loop recursion find eigenvalues too. */
static bool observe_for_ever(const secant_iteration *row, void *user) {
    (void)user;
    return row != NULL;
}

static void try_plugin(secant_plugin plugin, const char *message) {
    plugin.name = "unruly";
    plugin.lean = !plugin.on_demand;
    secant_registry *registry = secant_registry_create(NULL, NULL);
    cr_assert_eq(secant_registry_add(registry, &plugin, "test", NULL), SECANT_OK);
    const size_t needs_bounds = plugin.kind == SECANT_PROJECTION;
    for (size_t which = needs_bounds; which < 6; which += 1 + needs_bounds) {
        for (mishap_at = 1; mishap_at <= LAST_CALL; mishap_at += 2) {
            thread_team *team = team_of_case(which);
            for (thread_rank *own = team->ranks; own < team->ranks + 4; own++) {
                secant_method_destroy(own->method);
                own->method = secant_method_create(registry, methods[which / 2], NULL);
                secant_method_set(own->method, secant_kind_name(plugin.kind), "unruly", NULL);
                cr_assert_eq(secant_method_check(own->method, NULL), SECANT_OK);
            }
            team->ranks[ODD_ONE].task.seed = 1;
            team->ranks[0].task.observer = plugin.eigenvalues ? observe_for_ever : NULL;
            expect_ending(team, SECANT_OK, SECANT_ERROR, message);
        }
    }
    secant_registry_destroy(registry);
}

Test(rank_endings, a_plugin_that_fails) {
    try_plugin((secant_plugin){SECANT_INIT, .init = failing_init}, "rank 2: ");
    try_plugin((secant_plugin){SECANT_RADIUS, .radius = failing_radius}, "rank 2: ");
    try_plugin((secant_plugin){SECANT_EIGENVALUES, .eigenvalues = failing_eigenvalues}, "rank 2: ");
    try_plugin((secant_plugin){SECANT_PAIRS, .revise = failing_pairs}, "rank 2: ");
    try_plugin((secant_plugin){SECANT_SCALING, .scaling = bad_scaling}, "rank 2: scaling 'unruly'");
    try_plugin(
        (secant_plugin){SECANT_SUBPROBLEM, .subproblem = failing_subproblem, .on_demand = true},
        "rank 2: ");
    try_plugin((secant_plugin){SECANT_PROJECTION, .projection = failing_projection}, "rank 2: ");
}

Test(rank_endings, a_plugin_that_differs_in_the_last_bits) {
    try_plugin((secant_plugin){SECANT_INIT, .init = straying_init}, "out of step");
    try_plugin((secant_plugin){SECANT_INIT, .init = prying_init, .on_demand = true}, "out of step");
}

static void expect_refusal(thread_team *team, const char *message) {
    expect_ending(team, SECANT_BAD_INPUT, SECANT_ERROR, message);
}

Test(rank_endings, bad_input_on_one_rank_is_refused_on_all) {
    thread_team *team = team_of_case(0);
    x[4] = NAN;
    expect_refusal(team, "rank 2: the start point is not finite: x0[1]");
    team = team_of_case(0);
    team->ranks[ODD_ONE].task.objective = NULL;
    expect_refusal(team, "rank 2: a task needs");
    team = team_of_case(0);
    secant_method_set(team->ranks[ODD_ONE].method, "init.absent", "1", NULL);
    expect_refusal(team, "rank 2: ");
    team = team_of_case(0);
    secant_method_set(team->ranks[ODD_ONE].method, "max_evaluations", "9", NULL);
    expect_refusal(team, "the same method, settings");
    team = team_of_case(0);
    team->ranks[ODD_ONE].task.rank = 1;
    expect_refusal(team, "no rank has task->rank = 2");
    team = team_of_case(0);
    for (size_t r = 0; r < 4; r++) {
        team->ranks[r].task.n = 0;
    }
    expect_refusal(team, "no rank has any variables");
    expect_refusal(
        ranks_create(add_outside_solver(), (secant_task){.n = N, .x = x}, 2, (size_t[]){5, 7}),
        "cannot work on several ranks");
}

static bool sum_until_then(double *values, size_t count, void *rank) {
    return ((thread_rank *)rank)->calls < mishap_at && ranks_sum(values, count, rank);
}

Test(rank_endings, a_sum_that_fails) {
    for (mishap_at = 0; mishap_at < 4; mishap_at++) {
        thread_team *team = team_of_case(0);
        for (size_t r = 0; r < 4; r++) {
            team->ranks[r].task.sum = sum_until_then;
        }
        expect_ending(team, mishap_at > 0 ? SECANT_OK : SECANT_FAILED, SECANT_ERROR,
                      "the sum across the ranks failed");
    }
}

Test(rank_endings, a_task_with_half_of_the_fields_is_refused) {
    secant_result result;
    secant_task task = {sizeof task, N, x, rosenbrock, .ranks = 2};
    cr_expect_eq(secant_solve(NULL, &task, &result), SECANT_BAD_INPUT);
    task = (secant_task){sizeof task, N, x, rosenbrock, .sum = ranks_sum};
    cr_expect_eq(secant_solve(NULL, &task, &result), SECANT_BAD_INPUT);
    cr_expect(strstr(result.message, "needs sum, ranks"));
}
