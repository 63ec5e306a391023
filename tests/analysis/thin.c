#include "analysis/stats/thin.h"

#include <criterion/criterion.h>
#include <gsl/gsl_rng.h>
#include <math.h>
#include <stdbool.h>

enum { MOST_ROWS = 2000 };

static bool holds(const size_t *kept, size_t count, size_t row) {
    for (size_t i = 0; i < count; i++) {
        if (kept[i] == row) {
            return true;
        }
    }
    return false;
}

Test(thin, keeps_the_ends_and_the_extremes) {
    static double values[MOST_ROWS];
    static size_t kept[MOST_ROWS];
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    for (int trial = 0; trial < 300; trial++) {
        const size_t rows = 1 + gsl_rng_uniform_int(random, trial % 2 ? MOST_ROWS : 12);
        const size_t limit = THIN_LEAST_LIMIT + gsl_rng_uniform_int(random, trial % 2 ? 200 : 5);
        for (size_t row = 0; row < rows; row++) {
            values[row] = row % 7 == 3 ? NAN : row % 7 == 5 ? INFINITY : gsl_rng_uniform(random);
        }
        const size_t high = gsl_rng_uniform_int(random, rows);
        const size_t low = gsl_rng_uniform_int(random, rows);
        values[high] = 2;
        values[low] = -1;
        const size_t count = thin_series(values, rows, limit, kept);
        cr_assert(rows <= limit ? count == rows : count <= limit);
        cr_assert(kept[0] == 0 && kept[count - 1] == rows - 1);
        cr_assert(holds(kept, count, high) && holds(kept, count, low));
        for (size_t i = 1; i < count; i++) {
            cr_assert_lt(kept[i - 1], kept[i]);
        }
    }
    gsl_rng_free(random);
}
