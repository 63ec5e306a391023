/* Solves that run at once must not feel each other. */
#include "../barrier.h"

#include <secant/secant.h>

#include <criterion/criterion.h>
#include <pthread.h>

enum { MAX_N = 200, EVALUATIONS_IN_STEP = 20 };

typedef struct {
    const char *method; /* NULL goes through secant_minimize */
    size_t n;
    double steepness;
    pthread_barrier_t *barrier; /* shared with the other solve; NULL when alone */
    int meetings;
    double x[MAX_N];
    secant_code code;
    secant_result result;
} job;

static void meet_the_other(job *self) {
    if (self->barrier && self->meetings < EVALUATIONS_IN_STEP) {
        pthread_barrier_wait(self->barrier);
        self->meetings++;
    }
}

/* The barrier makes the solves overlap even on one core, or on a busy machine. */
static double rosenbrock(size_t n, const double *x, double *g, void *user) {
    job *self = user;
    meet_the_other(self);
    double f = 0;
    for (size_t i = 0; i < n; i += 2) {
        const double valley = x[i + 1] - x[i] * x[i];
        f += self->steepness * valley * valley + (1 - x[i]) * (1 - x[i]);
        g[i] = -4 * self->steepness * valley * x[i] - 2 * (1 - x[i]);
        g[i + 1] = 2 * self->steepness * valley;
    }
    return f;
}

static secant_code solve_by_name(job *self) {
    secant_error error;
    secant_method *method = secant_method_create(NULL, self->method, &error);
    if (!method) {
        return error.code;
    }
    const secant_task task = {
        .size = sizeof task, .n = self->n, .x = self->x, .objective = rosenbrock, .user = self};
    const secant_code code = secant_solve(method, &task, &self->result);
    secant_method_destroy(method);
    return code;
}

static void *run(void *argument) {
    job *self = argument;
    for (size_t i = 0; i < self->n; i++) {
        self->x[i] = i % 2 ? 1 : -1.2 - 0.01 * (double)i;
    }
    self->code = self->method ? solve_by_name(self)
                              : secant_minimize(self->n, self->x, rosenbrock, self, &self->result);
    /* A solve that ended early must fail the test, not leave the other one waiting. */
    while (self->barrier && self->meetings < EVALUATIONS_IN_STEP) {
        meet_the_other(self);
    }
    return NULL;
}

static void expect_as_when_alone(const job *together) {
    job alone = {.method = together->method, .n = together->n, .steepness = together->steepness};
    run(&alone);
    cr_assert_eq(alone.code, SECANT_OK, "%s", alone.result.message);
    cr_assert_eq(together->code, SECANT_OK, "%s", together->result.message);
    cr_expect_gt(alone.result.evaluations, EVALUATIONS_IN_STEP);
    cr_expect_eq(together->result.status, alone.result.status);
    cr_expect_eq(together->result.evaluations, alone.result.evaluations);
    cr_expect_eq(together->result.f, alone.result.f);
    cr_expect_arr_eq(together->x, alone.x, sizeof alone.x);
}

/* The threads run first, so that they also race to load the plugins. */
static void expect_independent(const char *first_method, const char *second_method) {
    pthread_barrier_t barrier;
    cr_assert_eq(pthread_barrier_init(&barrier, NULL, 2), 0);
    job first = {.method = first_method, .n = MAX_N, .steepness = 100, .barrier = &barrier};
    job second = {.method = second_method, .n = 34, .steepness = 1000, .barrier = &barrier};
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, run, &second), 0);
    run(&first);
    cr_assert_eq(pthread_join(thread, NULL), 0);
    pthread_barrier_destroy(&barrier);
    expect_as_when_alone(&first);
    expect_as_when_alone(&second);
}

Test(threads, two_solves_with_defaults) { expect_independent(NULL, NULL); }

Test(threads, two_solves_through_the_same_plugins) { expect_independent("paper", "paper"); }

Test(threads, two_different_methods) { expect_independent("paper", "best"); }
