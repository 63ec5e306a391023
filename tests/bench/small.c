#include "small.h"

#include "linalg/small.h"
#include "measure.h"
#include "support/clock.h"

#include <lapacke.h>
#include <math.h>
#include <secant/secant.h>
#include <stdio.h>

static double time_eigen(int k, bool ours) {
    enum { MOST = 100, CALLS = 40, WORK = 3 * MOST * MOST };
    static double a[MOST * MOST];
    static double work[WORK];
    static int integers[6 * MOST];
    double values[MOST];
    double seconds = 0;
    for (int call = 0; call < CALLS; call++) {
        for (int i = 0; i < k * k; i++) {
            const int row = i / k;
            a[i] = sin(call + (row + 1) * (i % k + 1));
        }
        const double before = clock_seconds();
        if (ours) {
            small_eigen((size_t)k, a, values, work);
        } else {
            LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'U', k, a, k, values, work, WORK, integers,
                                6 * MOST);
        }
        seconds += clock_seconds() - before;
    }
    return seconds / CALLS;
}

void compare_eigen_solvers(void) {
    static const int orders[] = {6, 10, 40, 100};
    printf("\n| eigenproblem of order | ours, µs | dsyevd, µs |\n|---|---|---|\n");
    for (size_t i = 0; i < 4; i++) {
        printf("| %d | %.1f | %.1f |\n", orders[i], 1e6 * time_eigen(orders[i], true),
               1e6 * time_eigen(orders[i], false));
    }
}

static double rosenbrock(size_t n, const double *x, double *g, void *user) {
    (void)n, (void)user;
    const double bend = x[1] - x[0] * x[0];
    g[0] = -400 * bend * x[0] - 2 * (1 - x[0]);
    g[1] = 200 * bend;
    return 100 * bend * bend + (1 - x[0]) * (1 - x[0]);
}

static double time_solves(int calls, secant_result *result) {
    const double before = clock_seconds();
    for (int call = 0; call < calls; call++) {
        double x[] = {-1.2, 1};
        secant_minimize(2, x, rosenbrock, NULL, result);
    }
    return (clock_seconds() - before) / calls;
}

void time_whole_solve(void) {
    secant_result result;
    const double first = time_solves(1, &result);
    timings times = {0};
    while (times.count < MAX_SAMPLES) {
        times.seconds[times.count++] = time_solves(200, &result);
    }
    printf("\nsecant_minimize on Rosenbrock's function, n = 2: %.0f µs a call, %s after %d "
           "evaluations.\nA process's first call, which loads the plugins: %.0f µs.\n",
           1e6 * quantile(&times, 0.5), secant_status_name(result.status), (int)result.evaluations,
           1e6 * first);
}
