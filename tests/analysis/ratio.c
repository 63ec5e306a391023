#include "analysis/stats/ratio.h"

#include <criterion/criterion.h>
#include <math.h>

Test(ratio, a_worked_example) {
    const double costs[] = {10, 80, 7, 5, INFINITY, INFINITY};
    const double baseline[] = {20, 5, 7, INFINITY, 9, INFINITY};
    const ratio_estimate found = ratio_of(&(ratio_input){costs, baseline, 6, 1, NULL});
    /* In powers of 2, the means of two of −1, 0 and 4 are −1, −½, 0, 1½, 2 and 4. */
    cr_assert_float_eq(found.ratio, pow(2, 0.75), 1e-14);
    cr_assert_float_eq(found.mean, 2, 1e-14);
    cr_assert(found.common == 3 && found.wins == 2 && found.ties == 1 && found.losses == 2);
    cr_assert(isnan(found.low) && isnan(found.high) && isnan(found.p_value));
}

Test(ratio, a_family_counts_once_and_no_common_problem_gives_no_ratio) {
    const double costs[] = {1, 16, 4, 1, INFINITY};
    const double baseline[] = {2, 2, 2, 2, 2};
    const size_t families[] = {4, 4, 4, 5, 6};
    ratio_estimate found = ratio_of(&(ratio_input){costs, baseline, 5, 1, families});
    cr_assert_float_eq(found.ratio, 1, 1e-14);
    cr_assert_float_eq(found.mean, sqrt(2), 1e-14);
    cr_assert_eq(found.groups, 2);
    found = ratio_of(&(ratio_input){costs + 4, baseline, 1, 1, NULL});
    cr_assert(isnan(found.ratio) && found.losses == 1);
}

Test(ratio, a_problem_weighs_the_same_however_many_starts_solve_it) {
    const double costs[] = {4, 4, 1, INFINITY};
    const double baseline[] = {1, 1, 4, 4};
    const ratio_estimate found = ratio_of(&(ratio_input){costs, baseline, 2, 2, NULL});
    cr_assert_float_eq(found.ratio, 1, 1e-14);
    cr_assert_eq(found.losses, 2);
}

Test(ratio, two_huge_wins_or_losses_in_twenty_move_neither_it_nor_its_test) {
    enum { PROBLEMS = 20 };
    const double extremes[] = {1e-9, 1e9};
    for (size_t i = 0; i < 2; i++) {
        double costs[PROBLEMS];
        double baseline[PROBLEMS];
        for (int p = 0; p < PROBLEMS; p++) {
            baseline[p] = 100;
            costs[p] = p < 2 ? 100 * extremes[i] : 70 + p;
        }
        const ratio_estimate found = ratio_of(&(ratio_input){costs, baseline, PROBLEMS, 1, NULL});
        cr_assert(0.7 < found.low && found.low < found.ratio && found.high < 0.9);
        cr_assert_lt(found.p_value, 0.02);
    }
}
