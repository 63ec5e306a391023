#include "small.h"

#include "linalg/eigen.h"
#include "measure.h"
#include "support/clock.h"

#include <lapacke.h>
#include <math.h>
#include <secant/secant.h>
#include <stdio.h>
#include <string.h>

enum { MOST = 256, MATRICES = 8, WORK = 3 * MOST * MOST };

/* Ours leaves the eigenvectors as a product, so it also takes a vector to them and back. */
static double time_ours(eigensystem *eigen, size_t k, const double *a) {
    const size_t stride = round_up(k, PANEL);
    double values[MOST];
    double v[MOST];
    for (size_t i = 0; i < k; i++) {
        memcpy(eigen_matrix(eigen) + i * stride, a + i * k, k * sizeof *a);
    }
    const double before = clock_seconds();
    eigen_solve(eigen, k, stride, values);
    eigen_locate(eigen, a, v);
    eigen_expand(eigen, v, v);
    return clock_seconds() - before;
}

static double time_lapack(int k, double *a) {
    static double work[WORK];
    static int integers[6 * MOST];
    double values[MOST];
    const double before = clock_seconds();
    LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'U', k, a, k, values, work, WORK, integers,
                        6 * MOST);
    return clock_seconds() - before;
}

/* The mean over several matrices, lest the processor learn the branches of one. */
static double time_eigen(eigensystem *eigen, size_t k) {
    static double a[MOST * MOST];
    double seconds = 0;
    for (size_t matrix = 0; matrix < MATRICES; matrix++) {
        for (size_t i = 0; i < k * k; i++) {
            const size_t row = i / k;
            a[i] = sin((double)(matrix + (row + 1) * (i % k + 1)));
        }
        seconds += eigen ? time_ours(eigen, k, a) : time_lapack((int)k, a);
    }
    return seconds / MATRICES;
}

void compare_eigen_solvers(void) {
    static const size_t orders[] = {6, 10, 20, 48, 100, MOST};
    arena memory = {0};
    eigensystem eigen;
    eigen_create(&eigen, &memory, MOST);
    printf("\n| eigenproblem of order | ours, µs | dsyevd, µs |\n|---|---|---|\n");
    for (size_t i = 0; !memory.failed && i < sizeof orders / sizeof *orders; i++) {
        double ours = INFINITY;
        double lapack = INFINITY;
        for (size_t repeat = 0; repeat < 2000 / orders[i]; repeat++) {
            ours = fmin(ours, time_eigen(&eigen, orders[i]));
            lapack = fmin(lapack, time_eigen(NULL, orders[i]));
        }
        printf("| %zu | %.1f | %.1f |\n", orders[i], 1e6 * ours, 1e6 * lapack);
    }
    arena_free(&memory);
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
