/* The Newton test of the rule `careful`, and the restart from its point: on ranks, in a saved
 * state, and under each way of keeping the pairs. */
#include "objectives.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

TestSuite(restarts, .timeout = 120);

enum { N = 12, ROWS = 40 };

/* A linear fit whose first column holds an offset of 1e6, and whose last is the intercept. Its
 * least f is 1, where the weights are all 1 but the last. */
static double offset_fit(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 1;
    memset(g, 0, n * sizeof *g);
    for (size_t row = 1; row <= ROWS; row++) {
        double a[N];
        double residual = 1e6;
        for (size_t i = 0; i < n; i++) {
            a[i] = i + 1 < n ? sin((double)(row * row * (i + 1))) + (i == 0 ? 1e6 : 0) : 1;
            residual += a[i] * (x[i] - (i + 1 < n));
        }
        f += residual * residual / 2;
        for (size_t i = 0; i < n; i++) {
            g[i] += a[i] * residual;
        }
    }
    return f;
}

static secant_task fresh_task(double *x, bool in_box) {
    static const double lower[N] = {-INFINITY, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, -INFINITY};
    return (secant_task){sizeof(secant_task), N, memset(x, 0, N * sizeof *x), offset_fit,
                         .lower = in_box ? lower : NULL};
}

static void expect_answer(const secant_result *result, const double *x, const char *method) {
    cr_expect(secant_status_is_success(result->status), "%s: %s", method, result->message);
    cr_expect_float_eq(result->f, 1, 1e-9, "%s", method);
    cr_expect_float_eq(x[N - 1], -1e6, 10, "%s", method);
}

static size_t first_restart(const outcome *run) {
    size_t row = 1;
    while (row < run->row_count && !(run->rows[row].accepted && isnan(run->rows[row].step_norm))) {
        row++;
    }
    return row;
}

static const char *const methods[] = {"best", "best single_from=0 memory=4", "best-mss",
                                      "best scaling=none first_step=halving"};
enum { METHODS = sizeof methods / sizeof *methods };

/* Rounding decides whether a run finds the valley by itself, and few do. */
Test(restarts, reach_the_answer_alone_and_on_uneven_slices) {
    size_t restarted = 0;
    for (size_t i = 0; i < 2 * METHODS; i++) {
        double x[N];
        const outcome *run = minimise_task(methods[i / 2], fresh_task(x, i % 2));
        expect_answer(&run->result, x, methods[i / 2]);
        restarted += first_restart(run) < run->row_count;
        thread_team *team =
            ranks_create(methods[i / 2], fresh_task(x, i % 2), 4, (size_t[]){3, 0, 7, 2});
        expect_answer(ranks_solve(team), x, methods[i / 2]);
        ranks_destroy(team);
    }
    cr_expect_gt(restarted, METHODS);
}

static void check_pause(const char *method, bool in_box, const outcome *whole, size_t pause) {
    char limited[100];
    double x[N];
    secant_state *state = NULL;
    secant_task task = fresh_task(x, in_box);
    snprintf(limited, sizeof limited, "%s max_iterations=%zu", method, pause);
    task.save = &state;
    minimise_task(limited, task);
    task.save = NULL;
    task.resume = state;
    const outcome *rest = minimise_task(method, task);
    cr_expect(rest->row_count == whole->row_count && rows_are_equal(&rest->last, &whole->last),
              "%s, paused at %zu", method, pause);
    secant_state_destroy(state);
}

Test(restarts, are_made_again_by_a_resumed_run) {
    static outcome whole;
    for (size_t i = 0; i < 2 * METHODS; i++) {
        double x[N];
        whole = *minimise_task(methods[i / 2], fresh_task(x, i % 2));
        const size_t restart = first_restart(&whole);
        for (size_t pause = restart - 1; pause <= restart + 2 && pause < whole.row_count; pause++) {
            check_pause(methods[i / 2], i % 2, &whole, pause);
        }
    }
}
