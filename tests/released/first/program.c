/* A program compiled against the first release's headers, run on today's library. Its structs are
 * shorter than today's, which the sanitizers hold the library and the plugins to. */
#include <criterion/criterion.h>
#include <math.h>
#include <secant/registry.h>
#include <string.h>

_Static_assert(sizeof(secant_task) == 9 * sizeof(size_t), "these are not the released headers");

static secant_registry *registry;
static secant_error error;

static void set_up(void) {
    registry = secant_registry_create(NULL, &error);
    cr_assert_not_null(registry, "%s", error.message);
}

static void tear_down(void) { secant_registry_destroy(registry); }

TestSuite(released, .init = set_up, .fini = tear_down);

static secant_context *start(secant_kind kind, const char *name) {
    const secant_request request = {sizeof request, name, kind, .n = 2, .memory = 3};
    secant_context *context = secant_context_create(registry, &request, &error);
    cr_assert_not_null(context, "%s", error.message);
    return context;
}

static double rosenbrock(size_t n, const double *x, double *g, void *user) {
    (void)n, (void)user;
    const double bend = x[1] - x[0] * x[0];
    g[0] = -400 * bend * x[0] - 2 * (1 - x[0]);
    g[1] = 200 * bend;
    return 100 * bend * bend + (1 - x[0]) * (1 - x[0]);
}

static secant_method *best_with(const secant_setting *settings) {
    secant_method *method = secant_method_create(registry, "best", &error);
    for (; settings->name; settings++) {
        cr_assert_eq(secant_method_set(method, settings->name, settings->value, &error), SECANT_OK,
                     "%s", error.message);
    }
    return method;
}

Test(released, a_solve_takes_the_released_keys_and_reports_them) {
    static const secant_setting settings[] = {{"pair_correction", "0.5"},
                                              {"rejected_pairs", "drop"},
                                              {"conjugate_pairs", "false"},
                                              {"scaling", "2"},
                                              {"relaxation", "0.5"},
                                              {"first_step", "unit"},
                                              {"eigenvalues", "absolute"},
                                              {"least_radius", "absolute"},
                                              {0}};
    secant_method *method = best_with(settings);
    double x[] = {-1.2, 1};
    const secant_task task = {sizeof task, 2, x, .objective = rosenbrock};
    secant_result result;
    cr_assert_eq(secant_solve(method, &task, &result), SECANT_OK, "%s", result.message);
    cr_assert(result.status == SECANT_CONVERGED && fabs(x[0] - 1) < 1e-3);
    for (const secant_setting *setting = settings; setting->name; setting++) {
        size_t i = 0;
        while (strcmp(secant_method_value(method, i)->key, setting->name) != 0) {
            i++;
        }
        cr_assert_str_eq(secant_method_value(method, i)->text, setting->value);
    }
    secant_method_destroy(method);
}

static bool count_values(const secant_iteration *row, void *count) {
    *(size_t *)count = row->value_count;
    return true;
}

/* One shipped plugin of the same name is loaded before them, and the other after. */
Test(released, its_plugins_run_under_their_own_names) {
    static const secant_setting settings[] = {
        {"init", "old"}, {"subproblem", "cubic"}, {"radius", "wolfe"}, {0}};
    cr_assert_not_null(secant_registry_find(registry, SECANT_RADIUS, "wolfe", &error));
    cr_assert_eq(secant_registry_load(registry, PLUGINS, &error), SECANT_OK, "%s", error.message);
    secant_method *method = best_with(settings);
    secant_context *problem = start(SECANT_PROBLEM, "old");
    double x[2];
    size_t traced = 0;
    problem->plugin->start(problem, x);
    const secant_task task = {sizeof task, .x = x, .observer = count_values,
                              .observer_user = &traced};
    secant_result result;
    cr_assert_eq(secant_solve_problem(method, problem, &task, &result), SECANT_OK, "%s",
                 result.message);
    cr_assert(result.status == SECANT_CONVERGED && fabs(result.f - 1) < 1e-8, "%s", result.message);
    cr_assert_eq(traced, 3);
    secant_context_destroy(problem);
    secant_method_destroy(method);
}

Test(released, it_can_call_todays_plugins_itself) {
    if (!HAS_LUA) {
        cr_skip_test("this build has no Lua");
    }
    const double one = 1;
    const double four = 4;
    const secant_pairs pairs = {sizeof pairs, 1, &one, &four, &four, &one, &one, 1};
    secant_scales scales = {sizeof scales, 7, 7};
    secant_context *init = start(SECANT_INIT, SOURCE_ROOT "/experiments/gallery/yuan.lua");
    init->plugin->init(init, &pairs, &scales);
    cr_assert_eq(scales.zeta, 4, "without f, it falls back on sy/ss");
    secant_context_destroy(init);

    static const char *const rules[] = {"interpolate", "wolfe",
                                        SOURCE_ROOT "/experiments/gallery/paper/radius.lua"};
    for (size_t i = 0; i < sizeof rules / sizeof *rules; i++) {
        const secant_trial trial = {sizeof trial, 1, 1, 0, 1, -1, 3, 0.5, -2};
        secant_verdict verdict = {sizeof verdict, false, 1, -2};
        secant_context *rule = start(SECANT_RADIUS, rules[i]);
        rule->plugin->radius(rule, &trial, &verdict);
        cr_assert(!verdict.accept && verdict.radius < 1, "%s", rules[i]);
        secant_context_destroy(rule);
    }
}
