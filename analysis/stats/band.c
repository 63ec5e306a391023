#include "analysis/stats/band.h"

#include <glib.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static double quantile(const double *sorted, size_t count, double share) {
    return count ? gsl_stats_quantile_from_sorted_data(sorted, 1, count, share) : NAN;
}

void band_of_series(const double *values, size_t rows, size_t count, band_point *points) {
    double *sorted = g_new(double, rows / count + 2);
    for (size_t i = 0; i < count; i++) {
        const size_t from = i * rows / count;
        const size_t to = (i + 1) * rows / count;
        size_t finite = 0;
        for (size_t row = from; row < to; row++) {
            sorted[finite] = values[row];
            finite += isfinite(values[row]) != 0;
        }
        gsl_sort(sorted, 1, finite);
        points[i] = (band_point){(from + to - 1) / 2, quantile(sorted, finite, 0.25),
                                 quantile(sorted, finite, 0.5), quantile(sorted, finite, 0.75)};
    }
    g_free(sorted);
}
