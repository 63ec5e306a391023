#include "analysis/stats/verdict.h"
#include "simulation.h"

#include <criterion/criterion.h>
#include <math.h>

enum { TRIALS = 1500 };

Test(verdict, holm_stops_at_the_first_that_fails) {
    double p_values[] = {0.03, NAN, 0.012, 0.04, 0.015};
    const double expected[] = {0.06, NAN, 0.048, 0.06, 0.048};
    cr_assert_eq(verdict_holm(p_values, 5), 4);
    for (size_t i = 0; i < 5; i++) {
        cr_assert(i == 1 ? isnan(p_values[i]) : fabs(p_values[i] - expected[i]) < 1e-15);
    }
}

Test(verdict, the_least_number_of_families_is_the_first_that_can_give_one) {
    for (size_t methods = 1; methods <= 10; methods++) {
        simulated_study study = {verdict_least_families(methods), methods, NORMAL_TAILS, 0.01, 20};
        cr_assert(simulate(&study).first_cheaper == 1);
        study.families--;
        cr_assert(simulate(&study).any_verdict == 0);
    }
}

/* `./dev bench verdicts` tries more sizes, with more trials. */
Test(verdict, at_most_one_in_twenty_is_false) {
    const size_t sizes[] = {6, 9, 16, 50};
    const double most = 0.05 + 3 * sqrt(0.05 * 0.95 / TRIALS);
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        for (noise_tails tails = 0; tails < TAIL_KINDS; tails++) {
            for (size_t methods = 1; methods <= 10; methods += 9) {
                const double share =
                    simulate(&(simulated_study){sizes[i], methods, tails, 1, TRIALS}).any_verdict;
                cr_assert(share <= most && (share > 0.01 || sizes[i] < 9),
                          "%g of %zu families and %zu methods", share, sizes[i], methods);
            }
        }
    }
}

Test(verdict, a_true_lead_is_found_and_the_interval_covers_it) {
    const simulated_shares shares = simulate(&(simulated_study){30, 1, STUDENT_TAILS, 0.6, TRIALS});
    cr_assert_gt(shares.first_cheaper, 0.9);
    cr_assert(shares.first_covered > 0.93 && shares.first_covered < 0.97);
}
