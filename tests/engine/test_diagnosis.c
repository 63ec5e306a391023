/* A run that is diagnosed and kept, against the plain one. tests/e2e/test_diagnosis.py holds the
 * values themselves to dense matrices. */
#include "objectives.h"
#include "oracle.h"
#include "ranks.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

TestSuite(diagnosis, .timeout = 120);

enum { N = 40, MOST_N = 20000, ROWS = 30 };

static const char *const methods[] = {"paper",
                                      "paper update=lsr1 subproblem=cg",
                                      "paper update=lpsb",
                                      "paper update=lbfgs",
                                      "best",
                                      "best memory=4 single_from=1 free_pairs_from=1",
                                      "best init=option4 memory=4 single_from=1",
                                      "best-mss memory=4 single_from=1",
                                      NULL};

typedef struct {
    double x[MOST_N], last_call[MOST_N];
    secant_iteration rows[ROWS + 2];
    double truths[ROWS + 2][3];
    size_t row_count, snapshots;
    int64_t calls, stop_at, heartbeats;
    double last_heartbeat;
    secant_result result;
} record;

static record plain, watched;
static double now;

static double read_clock(void) { return now; }

/* Each call takes a second. */
static double timed_rosenbrock(size_t n, const double *x, double *g, void *user) {
    record *seen = user;
    now++;
    seen->calls++;
    memcpy(seen->last_call, x, n * sizeof *x);
    return rosenbrock(n, x, g, NULL);
}

static bool note_row(const secant_iteration *row, void *user) {
    static const char *const names[] = {"true_zeta", "true_zeta_c", "model_error"};
    record *seen = user;
    cr_assert_lt(seen->row_count, ROWS + 2);
    for (size_t i = 0; i < 3 * row->value_count; i++) {
        if (strcmp(row->value_names[i / 3], names[i % 3]) == 0) {
            seen->truths[seen->row_count][i % 3] = row->values[i / 3];
        }
    }
    seen->rows[seen->row_count++] = *row;
    return true;
}

static bool note_snapshot(const secant_snapshot *snapshot, void *user) {
    record *seen = user;
    seen->snapshots++;
    return snapshot->iteration != seen->stop_at;
}

static void note_heartbeat(double seconds, void *user) {
    record *seen = user;
    seen->heartbeats++;
    seen->last_heartbeat = seconds;
}

static secant_task fresh_task(record *seen, size_t n, bool in_box) {
    static const int64_t kept[] = {9, 3, 1000, 6, 3};
    static double upper[MOST_N];
    memset(seen, 0, sizeof *seen);
    for (size_t i = 0; i < n; i++) {
        seen->x[i] = sin((double)i);
        upper[i] = i % 3 ? INFINITY : 0.3;
    }
    return (secant_task){sizeof(secant_task),
                         n,
                         seen->x,
                         timed_rosenbrock,
                         seen,
                         note_row,
                         seen,
                         .upper = in_box ? upper : NULL,
                         .ignores_eigenvalues = true,
                         .clock = read_clock,
                         .keeper = seen == &watched ? note_snapshot : NULL,
                         .keep_iterations = kept,
                         .keep_count = sizeof kept / sizeof *kept,
                         .heartbeat = note_heartbeat};
}

static const char *settings_for(const record *seen, const char *method) {
    static char text[256];
    snprintf(text, sizeof text, "%s max_iterations=%d diagnose=%d", method, ROWS, seen == &watched);
    return text;
}

static void solve(record *seen, const char *method, secant_task task) {
    secant_method *chosen = parse_method(settings_for(seen, method));
    cr_assert_eq(secant_solve(chosen, &task, &seen->result), SECANT_OK, "%s", seen->result.message);
    secant_method_destroy(chosen);
}

static bool are_equal(const double *x, const double *y) {
    bool equal = true;
    for (size_t i = 0; i < MOST_N; i++) {
        equal &= x[i] == y[i];
    }
    return equal;
}

static void expect_same_run(const char *method) {
    const secant_result *a = &plain.result;
    const secant_result *b = &watched.result;
    cr_expect_str_eq(a->message, b->message);
    cr_expect(a->status == b->status && a->evaluations == b->evaluations &&
                  a->values == b->values && a->gradients == b->gradients && b->products == 0 &&
                  are_equal(plain.x, watched.x),
              "%s", method);
    cr_assert_eq(plain.row_count, watched.row_count, "%s", method);
    for (size_t i = 0; i < plain.row_count; i++) {
        cr_assert(rows_are_equal(&plain.rows[i], &watched.rows[i]), "%s, row %zu", method, i);
    }
    cr_expect(watched.truths[4][2] > 0 && watched.snapshots == 3, "%s", method);
}

static void compare_runs(const char *method, size_t n, bool in_box) {
    solve(&plain, method, fresh_task(&plain, n, in_box));
    solve(&watched, method, fresh_task(&watched, n, in_box));
    expect_same_run(method);
    cr_expect(are_equal(plain.last_call, watched.last_call), "%s", method);
    cr_expect_eq(watched.calls, plain.calls + watched.result.diagnosis_evaluations);
    cr_expect(plain.result.seconds == watched.result.seconds &&
              plain.result.solver_seconds == watched.result.solver_seconds &&
              plain.rows[9].seconds == watched.rows[9].seconds);
}

Test(diagnosis, changes_no_step_count_or_time) {
    for (const char *const *method = methods; *method; method++) {
        compare_runs(*method, N, false);
        compare_runs(*method, N, true);
    }
}

Test(diagnosis, nor_on_threads) {
    compare_runs("best memory=3 threads=2 diagnose_samples=1 diagnose_every=4", MOST_N, false);
}

Test(diagnosis, takes_none_of_max_seconds_and_shows_that_it_is_alive) {
    compare_runs("best max_seconds=20", N, false);
    cr_expect_eq(watched.result.status, SECANT_TIMEOUT);
    cr_expect(watched.heartbeats > N * watched.result.iterations && watched.last_heartbeat < 20 &&
              plain.heartbeats == 0);
}

/* L-BFGS, but every call of its `update` changes its later steps. */
static secant_plugin lbfgs;

static double *calls_of(secant_context *context) {
    return (double *)((char *)context->state + lbfgs.state_size);
}

static void counting_update(secant_context *context, const secant_pairs *pairs, double zeta,
                            secant_compact *compact) {
    ++*calls_of(context);
    lbfgs.update(context, pairs, zeta, compact);
}

static double drifting_loop(secant_context *context, const secant_pairs *pairs,
                            const secant_loops *loops) {
    return lbfgs.second_loop(context, pairs, loops) * (1 + 1e-9 * *calls_of(context));
}

static void carry_calls(secant_context *context, secant_carrier *carrier) {
    carrier->move(carrier, calls_of(context), sizeof(double));
}

static void drifting_eigenvalues(secant_context *context, size_t count, double *lambda) {
    lambda[count - 1] *= 1 + 1e-9 * ++*(double *)context->state;
}

Test(diagnosis, makes_no_call_of_the_runs_plugins) {
    lbfgs = *secant_registry_find(shipped_registry(), SECANT_UPDATE, "lbfgs", NULL);
    static secant_plugin plugins[2];
    plugins[0] = lbfgs;
    plugins[0].name = "drifting";
    plugins[0].state_size += sizeof(double);
    plugins[0].update = counting_update;
    plugins[0].second_loop = drifting_loop;
    plugins[0].carry = carry_calls;
    plugins[1] = (secant_plugin){.kind = SECANT_EIGENVALUES,
                                 .name = "drifting",
                                 .state_size = sizeof(double),
                                 .eigenvalues = drifting_eigenvalues,
                                 .lean = true};
    for (size_t i = 0; i < 2; i++) {
        cr_assert_eq(secant_registry_add(shipped_registry(), &plugins[i], "test", NULL), SECANT_OK);
    }
    compare_runs("best memory=4 update=drifting eigenvalues=drifting", N, false);
    compare_runs("best memory=4 update=drifting eigenvalues=drifting", N, true);
}

static bool keep_going(const secant_snapshot *snapshot, void *user) {
    (void)snapshot, (void)user;
    return true;
}

/* The last rank has the observer, and counts the snapshots. */
static void solve_on_ranks(record *seen, const char *method, bool in_box, int64_t stop_at) {
    const secant_task whole = fresh_task(seen, N, in_box);
    thread_team *team = ranks_create(settings_for(seen, method), whole, 3, (size_t[]){7, 0, N - 7});
    for (size_t r = 0; r < 3; r++) {
        secant_task *task = &team->ranks[r].task;
        task->ignores_eigenvalues = true;
        task->observer = r == 2 ? note_row : NULL;
        task->observer_user = seen;
        task->keeper = r == 2 || !whole.keeper ? whole.keeper : keep_going;
        task->keep_iterations = whole.keep_iterations;
        task->keep_count = whole.keep_count;
    }
    seen->stop_at = stop_at;
    seen->result = *ranks_solve(team);
    ranks_destroy(team);
}

Test(diagnosis, nor_on_ranks) {
    const char *const few[] = {"paper diagnose_samples=2 diagnose_every=4",
                               "best memory=3 single_from=1 diagnose_samples=2 diagnose_every=4"};
    for (size_t i = 0; i < 4; i++) {
        solve_on_ranks(&plain, few[i / 2], i % 2, 0);
        solve_on_ranks(&watched, few[i / 2], i % 2, 0);
        expect_same_run(few[i / 2]);
    }
}

Test(diagnosis, its_probes_do_not_depend_on_the_slices) {
    const char *method = "best memory=3 diagnose_samples=3 diagnose_every=4";
    double alone[3];
    solve(&watched, method, fresh_task(&watched, N, true));
    memcpy(alone, watched.truths[4], sizeof alone);
    solve_on_ranks(&watched, method, true, 0);
    for (size_t i = 0; i < 3; i++) {
        cr_expect_float_eq(watched.truths[4][i] / alone[i], 1, 1e-5);
    }
}

Test(diagnosis, one_ranks_keeper_ends_the_run_on_all) {
    solve_on_ranks(&watched, "best memory=3 diagnose_every=100", false, 6);
    cr_expect_eq(watched.result.status, SECANT_CANCELLED);
    cr_expect(watched.snapshots == 2 && watched.result.iterations == 5);
}

Test(diagnosis, counts_in_a_methods_bytes_and_leaves_its_memory) {
    secant_method *without = parse_method("best memory_bytes=3e7");
    secant_method *with = parse_method("best memory_bytes=3e7 diagnose=true");
    cr_assert(!secant_method_check(without, NULL) && !secant_method_check(with, NULL));
    const size_t n = 100000;
    const size_t pairs = secant_method_memory(without, n, false);
    cr_expect_eq(secant_method_memory(with, n, false), pairs);
    cr_expect_gt(secant_method_bytes(with, n) - secant_method_bytes(without, n),
                 (double)(2 * pairs * n * sizeof(double)));
    secant_method_destroy(without);
    secant_method_destroy(with);
}
