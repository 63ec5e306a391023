#include "moments.h"

#include <math.h>
#include <stdlib.h>

/* Of the distances from a column's first stored value, so that an offset costs no digits. */
typedef struct {
    double origin;
    size_t count;
    long double sum, squares;
} sums;

static void add(sums *column, double value, size_t times) {
    column->origin = column->count ? column->origin : value;
    const long double distance = (long double)value - column->origin;
    column->count += times;
    column->sum += distance * (long double)times;
    column->squares += distance * distance * (long double)times;
}

bool moments_of_features(const dataset *data, moments *columns) {
    sums *all = calloc(data->features, sizeof *all);
    if (!all) {
        return false;
    }
    for (size_t i = 0; i < data->rows; i++) {
        const feature_row row = features_of(data, i);
        for (size_t k = 0; k < row.count; k++) {
            add(&all[feature_at(row, k)], row.values[k], 1);
        }
    }
    const long double rows = (long double)data->rows;
    for (size_t j = 0; j < data->features; j++) {
        add(&all[j], 0, data->rows - all[j].count);
        const long double shift = all[j].sum / rows;
        columns[j] = (moments){(double)(all[j].origin + shift),
                               (double)sqrtl(fmaxl(all[j].squares / rows - shift * shift, 0))};
    }
    free(all);
    return true;
}
