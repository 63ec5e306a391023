/* Saved states: a resumed run is the uninterrupted one, and a warm start saves evaluations. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { N = 7 };

typedef struct {
    int calls_left; /* until it cancels the run; 0 is never */
    volatile int cancel;
    double x[N];
} attempt;

static double interrupted(size_t n, const double *x, double *g, void *user) {
    attempt *run = user;
    run->cancel = --run->calls_left == 0;
    return rosenbrock(n, x, g, NULL);
}

static secant_task task_of(attempt *run, bool bounded) {
    static const double upper[N] = {2, 0.8, 2, 2, 0.3, INFINITY, 2};
    for (size_t i = 0; i < N; i++) {
        run->x[i] = i % 2 ? 1 : -1.2;
    }
    return (secant_task){sizeof(secant_task),
                         N,
                         run->x,
                         interrupted,
                         run,
                         .cancel = &run->cancel,
                         .upper = bounded ? upper : NULL};
}

/* It has been through its bytes. */
static secant_state *saved_by(const char *settings, secant_task task) {
    secant_state *state = NULL;
    task.save = &state;
    minimise_task(settings, task);
    cr_assert_not_null(state, "%s", settings);
    secant_state *copy = secant_state_load(state->bytes, state->byte_count, NULL);
    secant_state_destroy(state);
    cr_assert_not_null(copy);
    return copy;
}

static void check_resumed(const char *settings, bool bounded, secant_state *state,
                          const outcome *whole, const double *x) {
    attempt second = {0};
    secant_task task = task_of(&second, bounded);
    task.resume = state;
    second.x[0] = NAN;
    const outcome *rest = minimise_task(settings, task);
    cr_assert_eq(rest->row_count, whole->row_count, "%s, from row %d", settings,
                 (int)state->iterations);
    for (size_t row = (size_t)state->iterations; row < whole->row_count; row++) {
        cr_assert(rows_are_equal(&rest->rows[row], &whole->rows[row]), "%s, row %zu", settings,
                  row);
    }
    cr_assert_str_eq(rest->result.message, whole->result.message);
    cr_assert_arr_eq(second.x, x, sizeof second.x);
    secant_state_destroy(state);
}

/* It is cut off by a limit between iterations, and by a cancellation within one. */
static void check_every_pause(const char *settings, bool bounded) {
    static outcome whole;
    attempt reference = {0};
    whole = *minimise_task(settings, task_of(&reference, bounded));
    cr_assert(whole.row_count > 15 && whole.row_count < KEPT_ROWS, "%s: %zu", settings,
              whole.row_count);
    const int last = (int)whole.result.evaluations;
    for (int k = 0; k < last; k += k < 8 || k > last - 6 ? 1 : 1 + last / 12) {
        char limited[300];
        snprintf(limited, sizeof limited, "%s max_iterations=%d", settings, k);
        attempt first = {0};
        check_resumed(settings, bounded, saved_by(limited, task_of(&first, bounded)), &whole,
                      reference.x);
        first.calls_left = k + 2;
        check_resumed(settings, bounded, saved_by(settings, task_of(&first, bounded)), &whole,
                      reference.x);
    }
}

Test(resume, gives_the_trace_of_the_uninterrupted_run) {
    static const char *const methods[] = {
        "best",
        "best gtol=0",
        "best single_from=0 memory=3",
        "paper",
        "best-mss init=window",
        "paper update=lsr1 init=convex subproblem=cg first_step=judged zeta_max=300",
        "best subproblem=direction radius=wolfe pairs=skip_rejected scaling.stir_after=9"};
    for (size_t i = 0; i < 2 * sizeof methods / sizeof *methods; i++) {
        check_every_pause(methods[i / 2], i % 2);
    }
}

Test(resume, counts_its_limits_from_the_pause) {
    attempt run = {0};
    secant_task task = task_of(&run, false);
    secant_state *state = saved_by("best max_iterations=6", task);
    task.resume = state;
    cr_assert_eq(minimise_task("best max_iterations=6", task)->result.iterations, 12);
    cr_assert_eq(minimise_task("best max_evaluations=3", task)->result.evaluations,
                 state->evaluations + 3);
    secant_state_destroy(state);
}

static void count_calls(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    (void)pairs;
    scales->zeta = scales->zeta_c = 100 + ++*(double *)context->state;
}

Test(resume, names_a_plugin_whose_state_it_could_not_carry) {
    static const secant_plugin plugins[] = {
        {SECANT_INIT, "forgets", .state_size = sizeof(double), .init = count_calls},
        {SECANT_INIT, "carries", .state_size = sizeof(double), .init = count_calls,
         .carry = secant_carry_state}};
    static const char *const methods[] = {"paper init=forgets max_iterations=6",
                                          "paper init=carries max_iterations=6"};
    for (size_t carries = 0; carries < 2; carries++) {
        secant_registry_add(shipped_registry(), &plugins[carries], NULL, NULL);
        attempt run = {0};
        secant_task task = task_of(&run, false);
        secant_state *state = saved_by(methods[carries], task);
        task.resume = state;
        const outcome *rest = minimise_task(methods[carries], task);
        cr_assert_eq(rest->last.zeta, carries ? 111 : 106);
        cr_assert_eq(!strstr(rest->result.message, "has no `carry`"), carries);
        secant_state_destroy(state);
    }
}

static void check_refusal(const char *settings, const secant_task *task, const char *cause) {
    secant_method *method = parse_method(settings);
    secant_result result;
    cr_assert_eq(secant_solve(method, task, &result), SECANT_BAD_INPUT, "%s", settings);
    cr_assert_not_null(strstr(result.message, cause), "%s", result.message);
    secant_method_destroy(method);
}

Test(resume, refuses_another_method_box_or_size) {
    attempt run = {0};
    secant_state *state = saved_by("best max_iterations=6", task_of(&run, true));
    secant_task task = task_of(&run, true);
    task.resume = state;
    check_refusal("best memory=4", &task, "it has memory = auto where this method has memory = 4");
    check_refusal("paper", &task, "update = lbfgs");
    task.upper = NULL;
    check_refusal("best", &task, "other bounds");
    task.n--;
    check_refusal("best", &task, "n = 7");
    task.warm_start = state;
    check_refusal("best", &task, "not both");
    cr_assert_eq(run.x[0], -1.2);
    secant_state_destroy(state);
}

Test(resume, refuses_bytes_that_are_cut_or_changed_anywhere) {
    attempt run = {0};
    secant_state *state = saved_by("best max_iterations=6", task_of(&run, true));
    unsigned char *bytes = memcpy(malloc(state->byte_count), state->bytes, state->byte_count);
    for (size_t at = 0; at < state->byte_count; at++) {
        secant_error error = {0};
        cr_assert_null(secant_state_load(bytes, at, &error));
        cr_assert_eq(error.code, SECANT_BAD_INPUT);
        bytes[at] ^= 0x80;
        cr_assert_null(secant_state_load(bytes, state->byte_count, NULL));
        bytes[at] ^= 0x80;
    }
    free(bytes);
    secant_state_destroy(state);
}

/* Curvatures from 1 to 1e6, with a minimiser that `user` moves. */
static double stiff(size_t n, const double *x, double *g, void *user) {
    double f = 0;
    for (size_t i = 0; i < n; i++) {
        const double offset = x[i] - 1 - *(const double *)user * sin((double)i);
        g[i] = pow(1e6, (double)i / (double)(n - 1)) * offset;
        f += g[i] * offset / 2;
    }
    return f + 1;
}

Test(warm_start, brings_the_curvature_to_a_nearby_problem_and_to_any_method) {
    enum { SIZE = 60 };
    double x[SIZE] = {0};
    double shift = 0;
    secant_task task = {.n = SIZE, .x = x, .objective = stiff, .user = &shift};
    secant_state *state = saved_by("best", task);
    shift = 0.1;
    static const char *const methods[] = {"best", "best-mss", "best memory=2", "best memory=9"};
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        memcpy(x, state->x, sizeof x);
        task.warm_start = NULL;
        const int64_t cold = minimise_task(methods[i], task)->result.evaluations;
        task.warm_start = state;
        memcpy(x, state->x, sizeof x);
        const outcome *warm = minimise_task(methods[i], task);
        cr_assert_eq(warm->result.status, SECANT_CONVERGED, "%s", warm->result.message);
        cr_assert_gt(warm->rows[1].pairs, 1);
        cr_assert_lt(warm->result.evaluations, cold * 2 / 3, "%s: %d and %d", methods[i],
                     (int)warm->result.evaluations, (int)cold);
    }
    secant_state_destroy(state);
}
