#include "analysis/stats/thin.h"

#include <math.h>

/* Appends the rows of [from, to) that stand for it. */
static size_t thin_stretch(const double *values, size_t from, size_t to, size_t *kept) {
    size_t low = to;
    size_t high = to;
    for (size_t row = from; row < to; row++) {
        if (isfinite(values[row])) {
            low = low == to || values[row] < values[low] ? row : low;
            high = high == to || values[row] > values[high] ? row : high;
        }
    }
    size_t count = 0;
    for (size_t row = from; row < to; row++) {
        if (row == low || row == high) {
            kept[count++] = row;
        }
    }
    return count;
}

size_t thin_series(const double *values, size_t rows, size_t limit, size_t *kept) {
    if (rows <= limit) {
        for (size_t row = 0; row < rows; row++) {
            kept[row] = row;
        }
        return rows;
    }
    const size_t stretches = (limit - 2) / 2;
    const size_t inner = rows - 2;
    size_t count = 0;
    kept[count++] = 0;
    for (size_t i = 0; i < stretches; i++) {
        count += thin_stretch(values, 1 + i * inner / stretches, 1 + (i + 1) * inner / stretches,
                              kept + count);
    }
    kept[count++] = rows - 1;
    return count;
}
