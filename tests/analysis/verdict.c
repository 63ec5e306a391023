#include "analysis/stats/verdict.h"
#include "analysis/stats/ratio.h"

#include <criterion/criterion.h>
#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

Test(verdict, holm_stops_at_the_first_that_fails) {
    const double p_values[] = {0.03, NAN, 0.012, 0.04, 0.016};
    bool significant[5];
    cr_assert_eq(verdict_holm(p_values, 5, significant), 4);
    cr_assert(significant[2] && significant[4]);
    cr_assert(!significant[0] && !significant[1] && !significant[3]);
}

Test(verdict, luck_seldom_gives_one_among_many_equal_methods) {
    enum { METHODS = 20, TRIALS = 2000, PROBLEMS = VERDICT_LEAST_FAMILIES };
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    int false_verdicts = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double costs[METHODS + 1][PROBLEMS];
        double p_values[METHODS];
        bool significant[METHODS];
        for (int i = 0; i < (METHODS + 1) * PROBLEMS; i++) {
            costs[i / PROBLEMS][i % PROBLEMS] = gsl_ran_lognormal(random, 5, 0.4);
        }
        for (int m = 0; m < METHODS; m++) {
            p_values[m] =
                ratio_p_value(&(ratio_input){costs[m], costs[METHODS], PROBLEMS, 1, NULL, 1});
        }
        verdict_holm(p_values, METHODS, significant);
        false_verdicts += memchr(significant, true, sizeof significant) != NULL;
    }
    cr_assert(false_verdicts > TRIALS / 50 && false_verdicts < TRIALS / 16, "%d", false_verdicts);
    gsl_rng_free(random);
}
