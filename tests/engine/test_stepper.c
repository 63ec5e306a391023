/* Ask and tell, against secant_solve as the oracle. */
#include "objectives.h"
#include "preconditioned.h"

#include <criterion/criterion.h>
#include <math.h>
#include <secant/stepper.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { N = 7, MOST_CALLS = 400 };

typedef struct {
    secant_objective objective;
    size_t calls;
    double points[MOST_CALLS][CHAIN];
} diary;

static double noted(size_t n, const double *x, double *g, void *user) {
    diary *seen = user;
    cr_assert_lt(seen->calls, MOST_CALLS);
    memcpy(seen->points[seen->calls++], x, n * sizeof *x);
    return seen->objective(n, x, g, NULL);
}

static secant_stepper *reloaded(secant_stepper *old, secant_method *method,
                                const secant_task *task) {
    secant_error error = {0};
    size_t count = 0;
    const void *bytes = secant_stepper_bytes(old, &count, &error);
    secant_task bare = *task;
    bare.x = NULL;
    bare.resume = bare.warm_start = NULL;
    secant_stepper *loaded = secant_stepper_load(method, &bare, bytes, count, &error);
    cr_assert_not_null(loaded, "%s", error.message);
    secant_stepper_destroy(old);
    return loaded;
}

typedef struct {
    const outcome *whole;
    size_t next;
} row_check;

static bool check_row(const secant_iteration *row, void *user) {
    row_check *check = user;
    cr_assert_eq((size_t)row->iteration, check->next);
    cr_assert(rows_are_equal(row, &check->whole->rows[check->next++]), "row %zu", check->next - 1);
    return true;
}

static void check_ending(const secant_stepper *stepper, const secant_result *expected,
                         const double *x, size_t n) {
    const secant_result *result = secant_stepper_result(stepper);
    cr_assert_not_null(result);
    cr_assert_str_eq(result->message, expected->message);
    cr_assert(result->status == expected->status && result->f == expected->f &&
              result->iterations == expected->iterations &&
              result->evaluations == expected->evaluations && result->solves == expected->solves);
    cr_assert_arr_eq(secant_stepper_iterate(stepper)->x, x, n * sizeof *x);
}

/* It is saved and loaded at every `period` calls. The observer must see each row once. */
static void check_same_run(const char *settings, secant_task task, size_t period) {
    static diary seen;
    double x[CHAIN], g[CHAIN];
    seen.objective = task.objective;
    seen.calls = 0;
    secant_task plain = task;
    plain.x = memcpy(x, task.x, task.n * sizeof *x);
    plain.objective = noted;
    plain.user = &seen;
    row_check rows = {minimise_task(settings, plain),
                      task.resume ? (size_t)task.resume->iterations : 0};
    secant_method *method = parse_method(settings);
    task = (secant_task){sizeof task,
                         task.n,
                         task.x,
                         .observer = check_row,
                         .upper = task.upper,
                         .observer_user = &rows,
                         .resume = task.resume,
                         .warm_start = task.warm_start,
                         .seed = task.seed,
                         .preconditioner = task.preconditioner};
    secant_stepper *stepper = secant_stepper_create(method, &task, NULL);
    for (size_t call = 0; call < seen.calls; call++) {
        stepper = (2 * call) % period ? stepper : reloaded(stepper, method, &task);
        const double *asked = secant_stepper_ask(stepper);
        cr_assert(asked && memcmp(asked, seen.points[call], task.n * sizeof *x) == 0, /* NOLINT */
                  "%s, call %zu", settings, call);
        const double f = seen.objective(task.n, asked, g, NULL);
        stepper = (2 * call + 1) % period ? stepper : reloaded(stepper, method, &task);
        cr_assert_eq(secant_stepper_tell(stepper, f, task.n, g, NULL), SECANT_OK);
    }
    stepper = reloaded(stepper, method, &task);
    cr_assert_null(secant_stepper_ask(stepper));
    cr_assert_eq(rows.next, rows.whole->row_count);
    check_ending(stepper, &rows.whole->result, x, task.n);
    secant_stepper_destroy(stepper);
    secant_method_destroy(method);
}

static secant_task valley(double *x, bool bounded) {
    static const double upper[N] = {2, 0.8, 2, 2, 0.3, INFINITY, 2};
    for (size_t i = 0; i < N; i++) {
        x[i] = i % 2 ? 1 : -1.2;
    }
    return (secant_task){
        sizeof(secant_task), N, x, rosenbrock, .upper = bounded ? upper : NULL, .seed = 5};
}

Test(stepper, takes_the_steps_of_a_solve_however_often_it_is_saved) {
    const char *const methods[] = {"best memory=6",
                                   "best-mss memory=6",
                                   "paper max_evaluations=60",
                                   "best memory=6 max_iterations=9",
                                   "best memory=6 max_evaluations=12",
                                   "best memory=6 single_from=0 preconditioner=probed"};
    double x[N];
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        check_same_run(methods[i], valley(x, false), i % 2 ? 1 : 23);
        check_same_run(methods[i], valley(x, true), i % 2 ? 23 : 1);
    }
    check_same_run("ssbroyden max_evaluations=40", valley(x, false), 1);
}

Test(stepper, plugins_may_make_requests) {
    double x[CHAIN];
    add_preconditioned_plugins();
    check_same_run("best memory=4 radius=wolfe subproblem=direction preconditioner=none "
                   "max_evaluations=40",
                   valley(x, false), 1);
    check_same_run("best memory=4 preconditioner=chain preconditioner.from=2 init=asking "
                   "pairs=lengthening max_evaluations=30",
                   springs_task(x, true), 5);
}

static void with_factor(size_t n, const double *x, secant_operation operation, const double *v,
                        double *out, void *user) {
    (void)n, (void)x, (void)user;
    apply_factor(operation, v, out);
}

Test(stepper, takes_a_preconditioner) {
    const secant_preconditioner factor = {sizeof factor, with_factor, .operations = SECANT_FACTOR};
    double x[CHAIN];
    secant_task task = springs_task(x, false);
    task.preconditioner = &factor;
    check_same_run("best memory=4", task, 1);
}

Test(stepper, goes_on_from_a_state_and_counts_its_limits_from_there) {
    double x[N];
    secant_state *state = NULL, *curvature = NULL;
    secant_task first = valley(x, false);
    first.save = &state;
    first.curvature = &curvature;
    first.curvature_pairs = 2;
    minimise_task("best memory=6 max_iterations=8", first);
    cr_assert(state->pairs > 2 && curvature->pairs == 2 && curvature->f == state->f);
    cr_assert_arr_eq(curvature->s, state->s, sizeof x * 2);
    cr_assert_arr_eq(curvature->y, state->y, sizeof x * 2);
    secant_task task = valley(x, false);
    task.resume = state;
    check_same_run("best memory=6 max_iterations=8", task, 1);
    task.resume = curvature;
    secant_error error;
    cr_assert_null(secant_stepper_create(NULL, &task, &error));
    cr_assert(strstr(error.message, "only pairs"), "%s", error.message);
    task.resume = NULL;
    task.warm_start = curvature;
    check_same_run("best memory=6 max_iterations=8", task, 1);
    secant_state_destroy(state);
    secant_state_destroy(curvature);
}

static secant_stepper *after_tells(secant_method *method, const secant_task *task, int count) {
    secant_stepper *stepper = secant_stepper_create(method, task, NULL);
    double g[N];
    for (int i = 0; i < count; i++) {
        const double f = rosenbrock(N, secant_stepper_ask(stepper), g, NULL);
        cr_assert_eq(secant_stepper_tell(stepper, f, N, g, NULL), SECANT_OK);
    }
    return stepper;
}

static void check_refused(secant_stepper *stepper, size_t n, const double *g, const char *words) {
    secant_error error;
    cr_assert_eq(secant_stepper_tell(stepper, 1, n, g, &error), SECANT_BAD_INPUT);
    cr_assert(strstr(error.message, words), "%s", error.message);
}

Test(stepper, a_call_out_of_turn_loses_nothing) {
    double x[N], g[N] = {0};
    const secant_task task = valley(x, false);
    secant_stepper *stepper = after_tells(NULL, &task, 3);
    secant_stepper *undisturbed = after_tells(NULL, &task, 4);
    check_refused(stepper, N, g, "must follow an ask");
    cr_assert_eq(secant_stepper_ask(stepper), secant_stepper_ask(stepper));
    check_refused(stepper, N - 1, g, "6 entries, but x has 7");
    check_refused(stepper, N, NULL, "needs its gradient");
    const double f = rosenbrock(N, secant_stepper_ask(stepper), g, NULL);
    cr_assert_eq(secant_stepper_tell(stepper, f, N, g, NULL), SECANT_OK);
    cr_assert_arr_eq(secant_stepper_ask(stepper), secant_stepper_ask(undisturbed), sizeof x);
    cr_assert_eq(secant_stepper_tell(stepper, NAN, 0, NULL, NULL), SECANT_OK);
    cr_assert_null(secant_stepper_result(stepper));
    secant_stepper_destroy(undisturbed);
    secant_stepper_destroy(stepper);
}

Test(stepper, a_cancelled_one_ends_at_its_iterate_and_stays_ended) {
    double x[N], g[N];
    const secant_task task = valley(x, false);
    for (int tells = 0; tells < 6; tells++) {
        secant_stepper *stepper = after_tells(NULL, &task, tells);
        cr_assert_eq(secant_stepper_cancel(stepper, NULL), SECANT_OK);
        stepper = reloaded(stepper, NULL, &task);
        const secant_result *result = secant_stepper_result(stepper);
        const secant_iteration *iterate = secant_stepper_iterate(stepper);
        cr_assert(result->status == SECANT_CANCELLED && result->evaluations == tells);
        cr_assert(tells == 0 ? !iterate : result->f == rosenbrock(N, iterate->x, g, NULL));
        cr_assert_null(secant_stepper_ask(stepper));
        check_refused(stepper, N, g, "has ended");
        secant_stepper_destroy(stepper);
    }
}

Test(stepper, the_tasks_own_flag_cancels_it_too) {
    const volatile int cancel = 1;
    double x[N];
    secant_task task = valley(x, false);
    task.cancel = &cancel;
    secant_stepper *stepper = after_tells(NULL, &task, 1);
    cr_assert_eq(secant_stepper_result(stepper)->status, SECANT_CANCELLED);
    cr_assert_arr_eq(secant_stepper_iterate(stepper)->x, x, sizeof x);
    secant_stepper_destroy(stepper);
}

static void check_unloadable(const char *settings, secant_task task, const void *bytes,
                             size_t count, const char *words) {
    secant_method *method = parse_method(settings);
    secant_error error;
    cr_assert_null(secant_stepper_load(method, &task, bytes, count, &error), "%s", words);
    cr_assert(strstr(error.message, words), "%s", error.message);
    secant_method_destroy(method);
}

Test(stepper, another_run_or_a_damaged_file_is_refused) {
    double x[N];
    const secant_task task = valley(x, false);
    for (int tells = 0; tells < 10; tells += 9) {
        secant_stepper *stepper = after_tells(NULL, &task, tells);
        size_t count = 0;
        char *bytes = (char *)secant_stepper_bytes(stepper, &count, NULL);
        secant_task shorter = task;
        shorter.n--;
        check_unloadable("best", shorter, bytes, count, "n = 7");
        check_unloadable("best memory=3", task, bytes, count, "memory = 3");
        check_unloadable("best", valley(x, true), bytes, count, "other bounds");
        check_unloadable("best", task, bytes, count - 1, "cut short");
        check_unloadable("best", task, bytes + 1, count - 1, "not a saved stepper");
        bytes[count / 2] ^= 1;
        check_unloadable("best", task, bytes, count, "damaged");
        secant_stepper_destroy(stepper);
    }
}

static bool no_sum(double *values, size_t count, void *user) { /* NOLINT: a secant_sum */
    (void)values, (void)count, (void)user;
    return false;
}

Test(stepper, ranks_are_refused) {
    double x[N];
    secant_task task = valley(x, false);
    task.sum = no_sum;
    task.ranks = 2;
    secant_error error;
    cr_assert_null(secant_stepper_create(NULL, &task, &error));
    cr_assert(strstr(error.message, "cannot span ranks"));
}

Test(stepper, a_forked_child_is_told_that_it_has_no_thread) {
    double x[N], g[N] = {0};
    const secant_task task = valley(x, false);
    secant_stepper *stepper = after_tells(NULL, &task, 2);
    const pid_t child = fork();
    if (child == 0) {
        secant_error error;
        secant_stepper_ask(stepper);
        const bool is_told =
            secant_stepper_tell(stepper, 1, N, g, &error) && strstr(error.message, "forked");
        secant_stepper_destroy(stepper);
        _exit(is_told ? 0 : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    cr_assert_eq(status, 0);
    secant_stepper_destroy(stepper);
}
