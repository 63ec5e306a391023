#include "analysis/stats/band.h"

#include <criterion/criterion.h>
#include <math.h>

Test(band, gives_the_quartiles_of_each_stretchs_finite_values) {
    const double values[] = {5, 1, 4, 2, 3, NAN, INFINITY, NAN, NAN, NAN, 7, -INFINITY, 9, NAN, 8};
    band_point band[3];
    band_of_series(values, 15, 3, band);
    cr_assert(band[0].row == 2 && band[0].low == 2 && band[0].middle == 3 && band[0].high == 4);
    cr_assert(isnan(band[1].middle));
    cr_assert(band[2].low == 7.5 && band[2].middle == 8 && band[2].high == 8.5);
}
