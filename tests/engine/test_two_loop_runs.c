/* Runs by the two-loop recursion: the steps of the spectral model, whoever watches and in any
 * units. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* It changes no step, but the run then keeps every product, and solves every eigenproblem. */
#define BY_SPECTRUM " update.rank_tolerance=1e-300"

static const outcome *from_seed(const char *settings, const char *more, size_t n, unsigned seed) {
    char text[256];
    double x[100];
    seed_random(seed);
    fill_gaussian(n, x);
    snprintf(text, sizeof text, "best stop_rule=relative gtol=0 subproblem.after=3 %s%s", settings,
             more);
    return minimise(text, rosenbrock, NULL, n, x);
}

static void compare_rows(const outcome *by_loops, const outcome *whole, double tolerance) {
    cr_assert_eq(by_loops->row_count, whole->row_count);
    for (size_t i = 1; i < whole->row_count; i++) {
        const secant_iteration *a = &by_loops->rows[i], *b = &whole->rows[i];
        const double ratios[] = {a->f / b->f,       a->radius / b->radius,
                                 a->zeta / b->zeta, a->step_norm / b->step_norm,
                                 a->rho / b->rho,   a->lambda_max / b->lambda_max};
        cr_assert(a->accepted == b->accepted && isnan(a->sigma) == isnan(b->sigma), "row %zu", i);
        for (size_t k = 0; k < 6; k++) {
            cr_assert_float_eq(ratios[k], 1, tolerance, "row %zu, number %zu", i, k);
        }
    }
}

Test(two_loop_runs, take_the_steps_of_the_spectral_model) {
    static const char *const settings[] = {"memory=5",
                                           "memory=1",
                                           "memory=2 scaling=none",
                                           "memory=12 init.decay=0.03",
                                           "subproblem.share=0.95",
                                           "init=obb pairs=skip_rejected",
                                           "init=option2 radius=paper"};
    static outcome whole;
    size_t inside = 0, cut = 0, solved = 0, rejected = 0;
    for (unsigned seed = 0; seed < 42; seed++) {
        const char *chosen = settings[seed % 7];
        whole = *from_seed(chosen, " max_iterations=15" BY_SPECTRUM, 60, seed);
        compare_rows(from_seed(chosen, " max_iterations=15", 60, seed), &whole, 1e-7);
        compare_rows(from_seed(chosen, " max_iterations=15 single_from=0", 60, seed), &whole, 1e-2);
        for (size_t i = 2; i < whole.row_count; i++) {
            inside += whole.rows[i].sigma == 0;
            cut += isnan(whole.rows[i].sigma) != 0;
            solved += whole.rows[i].sigma > 0;
            rejected += !whole.rows[i].accepted;
        }
    }
    cr_assert(inside > 10 && cut > 10 && solved > 10 && rejected > 10, "%zu %zu %zu %zu", inside,
              cut, solved, rejected);
}

Test(two_loop_runs, do_not_depend_on_the_tracing_of_eigenvalues) {
    static outcome watched;
    for (unsigned seed = 0; seed < 4; seed++) {
        const char *settings =
            seed % 2 ? "memory=5 max_iterations=150 single_from=0" : "memory=5 max_iterations=150";
        watched = *from_seed(settings, "", 30, seed);
        const outcome *plain = from_seed(settings, " trace_eigenvalues=false", 30, seed);
        size_t without = 0;
        for (size_t i = 1; i < watched.row_count; i++) {
            secant_iteration row = watched.rows[i];
            cr_assert(row.lambda_min > 0 && row.lambda_max >= row.lambda_min && row.rank >= 0);
            if (isnan(plain->rows[i].rank)) {
                row.lambda_min = row.lambda_max = row.rank = NAN;
                without++;
            }
            cr_assert(rows_are_equal(&row, &plain->rows[i]), "row %zu", i);
        }
        cr_assert_gt(without, watched.row_count * 9 / 10);
    }
}

Test(two_loop_runs, do_not_depend_on_threads) {
    enum { N = 40001 };
    double *x[] = {calloc(N, sizeof(double)), calloc(N, sizeof(double))};
    minimise("best memory=9 max_iterations=20 trace_eigenvalues=false", rosenbrock, NULL, N, x[0]);
    minimise("best memory=9 max_iterations=20 threads=2", rosenbrock, NULL, N, x[1]);
    cr_assert_arr_eq(x[0], x[1], N * sizeof(double));
    free(x[0]), free(x[1]);
}

/* A bowl in other units of x and f, whose gradient leaps by many orders beyond a wall. */
typedef struct {
    double of_x, of_f;
    int walls_met;
} units;

static double walled_bowl(size_t n, const double *x, double *g, void *user) {
    units *in = user;
    double plain[100] = {0};
    const volatile double tiny = 1e-310;
    cr_assert_gt(tiny * 0.5, 0, "the objective has the caller's rounding");
    for (size_t i = 0; i < n; i++) {
        plain[i] = x[i] / in->of_x;
    }
    const double beyond = fmax(plain[n - 1] - 1.01, 0);
    const double f = bowl(n, plain, g, NULL) + 1e40 * beyond * beyond;
    g[n - 1] += 2e40 * beyond;
    in->walls_met += beyond > 0;
    for (size_t i = 0; i < n; i++) {
        g[i] *= in->of_f / in->of_x;
    }
    return f * in->of_f;
}

Test(two_loop_runs, in_single_precision_reach_double_accuracy_in_any_units) {
    for (int i = 0; i < 18; i++) {
        const int of_f = i / 3 % 3 - 1;
        units in = {pow(1e45, i % 3 - 1), pow(1e55, of_f), 0};
        double x[40];
        for (size_t k = 0; k < 40; k++) {
            x[k] = (i < 9 ? -1 : 2) * in.of_x;
        }
        const outcome *run =
            minimise("best single_from=0 stop_rule=relative gtol=0 max_iterations=400", walled_bowl,
                     &in, 40, x);
        cr_assert_gt(in.walls_met, 0);
        for (size_t k = 0; k < 40; k++) {
            cr_assert_float_eq(x[k] / in.of_x, 1, 1e-12, "units %d: %s", i, run->result.message);
        }
    }
}

/* Three stiff directions, which no diagonal scaling removes, in a bowl that is otherwise mild. */
static double penalised_bowl(size_t n, const double *x, double *g, void *stiffness) {
    double f = bowl(n, x, g, NULL);
    for (size_t k = 1; k <= 3; k++) {
        double along = 0;
        for (size_t i = 0; i < n; i++) {
            along += sin((double)(k * i * i)) * (x[i] - 1);
        }
        const double weight = *(double *)stiffness / pow(30, (double)k);
        f += weight * along * along / 2;
        for (size_t i = 0; i < n; i++) {
            g[i] += weight * along * sin((double)(k * i * i));
        }
    }
    return f;
}

static bool rounds_as_double_does(double stiffness) {
    double f[2];
    for (size_t i = 0; i < 2; i++) {
        const char *settings = i ? "best memory=12 gtol=0 max_iterations=17 single_from=0"
                                 : "best memory=12 gtol=0 max_iterations=17";
        f[i] = minimise(settings, penalised_bowl, &stiffness, 100, (double[100]){0})->result.f;
    }
    return f[0] == f[1];
}

Test(two_loop_runs, stay_in_double_precision_while_the_pairs_are_ill_conditioned) {
    cr_assert(rounds_as_double_does(1e10));
    cr_assert_not(rounds_as_double_does(1));
}

static void *minimise_often(void *x) {
    for (int call = 0; call < 50; call++) {
        secant_result result;
        secant_minimize(6, memset(x, 0, 6 * sizeof(double)), rosenbrock, NULL, &result);
    }
    return NULL;
}

Test(two_loop_runs, on_several_threads_share_the_default_method) {
    double x[4][6], alone[6] = {0};
    pthread_t threads[4];
    for (size_t i = 0; i < 4; i++) {
        cr_assert_eq(pthread_create(&threads[i], NULL, minimise_often, x[i]), 0);
    }
    minimise("best", rosenbrock, NULL, 6, alone);
    for (size_t i = 0; i < 4; i++) {
        pthread_join(threads[i], NULL);
        cr_assert_arr_eq(x[i], alone, sizeof alone);
    }
}
