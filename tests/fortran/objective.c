#include "objective.h"

double chained_rosenbrock(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double f = 0;
    g[0] = 0;
    for (size_t i = 0; i + 1 < n; i++) {
        const double bend = x[i + 1] - x[i] * x[i];
        f += 10 * bend * bend + (1 - x[i]) * (1 - x[i]);
        g[i] -= 40 * bend * x[i] + 2 * (1 - x[i]);
        g[i + 1] = 20 * bend;
    }
    return f;
}
