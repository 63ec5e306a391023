#include "analysis/stats/profile.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>

void profile_best(const double *costs, size_t methods, size_t cases, double *best) {
    for (size_t c = 0; c < cases; c++) {
        best[c] = INFINITY;
        for (size_t m = 0; m < methods; m++) {
            best[c] = fmin(best[c], costs[m * cases + c]);
        }
    }
}

size_t profile_curve(const double *costs, const double *units, size_t cases, double *x, double *y) {
    size_t solved = 0;
    for (size_t c = 0; c < cases; c++) {
        if (isfinite(costs[c])) {
            x[solved++] = units ? costs[c] / units[c] : costs[c];
        }
    }
    gsl_sort(x, 1, solved);
    size_t corners = 0;
    for (size_t i = 0; i < solved; i++) {
        if (i + 1 == solved || x[i + 1] > x[i]) {
            x[corners] = x[i];
            y[corners++] = (double)(i + 1) / (double)cases;
        }
    }
    return corners;
}
