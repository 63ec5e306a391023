/* A program compiled against the second release's headers, run on today's library. */
#include "runs.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

_Static_assert(sizeof(secant_model) == 5 * sizeof(size_t), "these are not the released headers");

static secant_registry *registry;
static secant_error error;
static secant_result result;

static void set_up(void) {
    cr_assert_eq(chdir(SOURCE_ROOT "/tests/released/second"), 0);
    registry = secant_registry_create(NULL, &error);
    cr_assert(registry && !secant_registry_load(registry, PLUGINS, &error), "%s", error.message);
}

static void tear_down(void) { secant_registry_destroy(registry); }

TestSuite(second_release, .init = set_up, .fini = tear_down);

static secant_state *stored(const released_run *run, int iterations) {
    secant_state *state = secant_state_read(state_path(run, iterations), &error);
    cr_assert_not_null(state, "%s", error.message);
    return state;
}

static bool is_in_this_build(const released_run *run) {
    return HAS_LUA || strcmp(run->name, "lua") != 0;
}

/* The last bits may differ between processors and releases, and those of D are a float's. */
static void expect_released_end(const released_run *run, const secant_state *from) {
    if (!is_in_this_build(run)) {
        return;
    }
    const double tolerance = run->is_single ? 1e-3 : 3e-6;
    secant_state *then = stored(run, END), *now = NULL;
    cr_assert_eq(make_run(registry, run, from ? END - PAUSE : END, from, &now, &result), SECANT_OK,
                 "%s: %s", run->name, result.message);
    cr_assert(now && now->iterations == END && now->evaluations == then->evaluations, "%s: %s",
              run->name, result.message);
    cr_assert_float_eq(now->zeta / then->zeta, 1, 10 * tolerance, "%s", run->name);
    for (size_t i = 0; i < N; i++) {
        cr_assert_float_eq(now->x[i], then->x[i], tolerance, "%s: x[%zu]", run->name, i);
    }
    secant_state_destroy(then);
    secant_state_destroy(now);
}

Test(second_release, its_methods_and_plugins_take_the_same_steps) {
    for (const released_run *run = runs; run < runs + RUNS; run++) {
        expect_released_end(run, NULL);
        cr_assert_null(strstr(result.message, "far slower"), "%s: %s", run->name, result.message);
    }
}

Test(second_release, its_states_resume) {
    for (const released_run *run = runs; run < runs + RUNS; run++) {
        secant_state *paused = stored(run, PAUSE);
        expect_released_end(run, paused);
        secant_state_destroy(paused);
    }
}

Test(second_release, its_states_are_refused_by_another_method) {
    secant_state *paused = stored(&runs[0], PAUSE);
    cr_assert_eq(make_run(registry, &runs[3], 1, paused, NULL, &result), SECANT_BAD_INPUT);
    cr_assert_not_null(strstr(result.message, "update = lbfgs"), "%s", result.message);
    secant_state_destroy(paused);
}

/* They now read through fields that its structs do not have. */
Test(second_release, it_can_call_todays_plugins_itself) {
    const double one = 1, four = 4;
    const secant_pairs pairs = {sizeof pairs, 1, &one, &four, &(double){16}, &one, &one, .gg = 1};
    secant_scales scales = {sizeof scales, 7, 7};
    secant_request request = {sizeof request, "bb", SECANT_INIT, .n = 2, .memory = 3};
    secant_context *part = secant_context_create(registry, &request, &error);
    part->plugin->init(part, &pairs, &scales);
    cr_assert_eq(scales.zeta, 4);
    secant_context_destroy(part);

    const secant_model model = {sizeof model, 1, 1, &four, &one};
    secant_step step = {sizeof step, .z = &(double){0}, .sigma = NAN};
    request.name = "obs_cut", request.kind = SECANT_SUBPROBLEM;
    part = secant_context_create(registry, &request, &error);
    part->plugin->subproblem(part, &model, 1, &step);
    cr_assert_eq(step.z[0], -0.25);
    secant_context_destroy(part);
}
