#include "analysis/stats/verdict.h"

#include <glib.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

static const double LEVEL = 0.05;

size_t verdict_holm(const double *p_values, size_t count, bool *significant) {
    double *sorted = g_new(double, count + 1);
    size_t tests = 0;
    for (size_t i = 0; i < count; i++) {
        sorted[tests] = p_values[i];
        tests += isnan(p_values[i]) ? 0 : 1;
    }
    gsl_sort(sorted, 1, tests);
    double largest = -1;
    for (size_t i = 0; i < tests && sorted[i] <= LEVEL / (double)(tests - i); i++) {
        largest = sorted[i];
    }
    g_free(sorted);
    for (size_t i = 0; i < count; i++) {
        significant[i] = p_values[i] <= largest;
    }
    return tests;
}
