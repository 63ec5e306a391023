#include "analysis/figures/axes.h"

#include <criterion/criterion.h>
#include <math.h>

Test(axes, a_log2_axis_spaces_doublings_evenly_and_holds_outliers_at_its_ends) {
    const plot_axis axis = {SCALE_LOG2, 1, 16, 100, .to = 500};
    cr_assert_float_eq(axis_place(&axis, 2), 200, 1e-9);
    cr_assert_float_eq(axis_place(&axis, 8), 400, 1e-9);
    cr_assert_eq(axis_place(&axis, 0), 100);
    cr_assert_eq(axis_place(&axis, INFINITY), 500);
}

Test(axes, any_range_can_be_drawn) {
    const double ranges[][2] = {{NAN, NAN},     {0, 0},          {3, 3},
                                {1e300, 1e300}, {1e-300, 1e300}, {-1e308, 1e308}};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(ranges); i++) {
        plot_axis axis = {i % 2 ? SCALE_LOG10 : SCALE_LINEAR, NAN, NAN, 0, .to = 100};
        axis_include(&axis, ranges[i / 2][0]);
        axis_include(&axis, ranges[i / 2][1]);
        axis_pad(&axis, 0.05);
        cr_assert(isfinite(axis.low) && isfinite(axis.high) && axis.low < axis.high, "range %zu",
                  i);
        cr_assert(axis_place(&axis, axis.low) == 0 && axis_place(&axis, axis.high) == 100);
    }
}
