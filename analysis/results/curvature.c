#include "analysis/results/curvature.h"

#include <float.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

static const char *const model_columns[SUBSPACES] = {"zeta", "zeta_c"};
static const char *const true_columns[SUBSPACES] = {"true_zeta", "true_zeta_c"};

static bool is_positive(double value) { return value > 0 && isfinite(value); }

static double log_ratio(const curvature_point *point) {
    return log(point->model) - log(point->truth);
}

static int compare_points(const void *first, const void *second) {
    return (log_ratio(first) > log_ratio(second)) - (log_ratio(first) < log_ratio(second));
}

GArray *curvature_points(const data_frame *trace, subspace on, memory_pool *pool) {
    const frame_column *model = frame_find(trace, model_columns[on]);
    const frame_column *truth = frame_find(trace, true_columns[on]);
    GArray *points = pool_list(pool, sizeof(curvature_point));
    for (size_t row = 0; row < trace->rows; row++) {
        const curvature_point point = {frame_number(model, row), frame_number(truth, row)};
        g_array_append_vals(points, &point, is_positive(point.model) && is_positive(point.truth));
    }
    g_array_sort(points, compare_points);
    return points;
}

/* It reorders the logarithms. */
static double median_of_logs(double *logs, size_t count) {
    return count ? exp(gsl_stats_median(logs, 1, count)) : NAN;
}

static void find_medians(const data_frame *trace, run_curvature *found) {
    memory_pool *scratch = pool_new();
    double *logs = POOL_ARRAY(scratch, double, trace->rows);
    for (subspace on = 0; on < SUBSPACES; on++) {
        const GArray *points = curvature_points(trace, on, scratch);
        for (guint i = 0; i < points->len; i++) {
            logs[i] = log_ratio(&g_array_index(points, curvature_point, i));
        }
        found->ratio[on] = median_of_logs(logs, points->len);
        for (guint i = 0; i < points->len; i++) {
            logs[i] = fabs(logs[i]);
        }
        found->factor[on] = median_of_logs(logs, points->len);
    }
    const frame_column *errors = frame_find(trace, "model_error");
    size_t count = 0;
    for (size_t row = 0; row < trace->rows; row++) {
        if (isfinite(frame_number(errors, row))) {
            logs[count++] = log(fmax(frame_number(errors, row), DBL_EPSILON));
        }
    }
    found->model_error = median_of_logs(logs, count);
    pool_free(scratch);
}

static void count_rows(const data_frame *trace, run_curvature *found) {
    const frame_column *errors = frame_find(trace, "model_error");
    const frame_column *models[] = {frame_find(trace, model_columns[0]),
                                    frame_find(trace, model_columns[1])};
    const frame_column *truths[] = {frame_find(trace, true_columns[0]),
                                    frame_find(trace, true_columns[1])};
    for (size_t row = 0; (errors || truths[0] || truths[1]) && row < trace->rows; row++) {
        bool some = !isnan(frame_number(errors, row));
        bool all = isfinite(frame_number(errors, row));
        for (subspace on = 0; on < SUBSPACES; on++) {
            const double truth = frame_number(truths[on], row);
            some |= !isnan(truth);
            all &= isfinite(truth) && is_positive(frame_number(models[on], row));
            found->nonpositive[on] += truth <= 0;
        }
        found->rows += some;
        found->incomplete += some && !all;
    }
}

run_curvature *curvature_of_trace(const data_frame *trace, memory_pool *pool) {
    run_curvature counted = {.is_differenced =
                                 frame_has_value(trace, frame_find(trace, "difference_error"))};
    count_rows(trace, &counted);
    if (counted.rows == 0 && !counted.is_differenced) {
        return NULL;
    }
    run_curvature *found = POOL_ARRAY(pool, run_curvature, 1);
    *found = counted;
    found->iterations = MAX(trace->rows - 1, found->rows);
    find_medians(trace, found);
    return found;
}
