#include "analysis/stats/verdict.h"

#include "analysis/stats/signed_rank.h"

#include <glib.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

const char *verdict_name(method_verdict verdict) {
    static const char *const names[] = {"baseline", "cheaper", "costlier",
                                        "unclear",  "too few", "unequal"};
    return names[verdict];
}

size_t verdict_least_families(size_t tests) {
    return (size_t)ceil(log2(2 * (double)MAX(tests, 1) / SIGNIFICANCE_LEVEL));
}

size_t verdict_holm(double *p_values, size_t count) {
    double *keys = g_new(double, count + 1);
    size_t *order = g_new(size_t, count + 1);
    size_t tests = 0;
    for (size_t i = 0; i < count; i++) {
        keys[i] = fmin(p_values[i], INFINITY); /* NaN goes last */
        tests += isnan(p_values[i]) ? 0 : 1;
    }
    gsl_sort_index(order, keys, 1, count);
    double least = 0;
    for (size_t i = 0; i < tests; i++) {
        least = fmax(least, fmin(keys[order[i]] * (double)(tests - i), 1));
        p_values[order[i]] = least;
    }
    g_free(order);
    g_free(keys);
    return tests;
}

method_verdict verdict_from(double ratio, double p_value, size_t families, size_t tests) {
    if (p_value <= SIGNIFICANCE_LEVEL) {
        return ratio < 1 ? IS_CHEAPER : IS_COSTLIER;
    }
    return isnan(p_value) || families < verdict_least_families(tests) ? HAS_TOO_FEW : IS_UNCLEAR;
}
