#include "analysis/stats/signed_rank.h"

#include <criterion/criterion.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

enum { MOST = 12, MOST_AVERAGES = MOST * (MOST + 1) / 2 };

/* Whole numbers give ties and zeros, as counts of evaluations do. */
static void draw(const gsl_rng *random, bool whole, double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const double value = 0.7 + gsl_ran_cauchy(random, 1);
        values[i] = whole ? round(value) : value;
    }
}

static size_t list_averages(const double *values, size_t count, double *averages) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = i; k < count; k++) {
            averages[total++] = (values[i] + values[k]) / 2;
        }
    }
    gsl_sort(averages, 1, total);
    return total;
}

/* By trying every choice of signs. */
static double chance_of_at_most(size_t sum, size_t count) {
    size_t found = 0;
    for (size_t signs = 0; signs < (size_t)1 << count; signs++) {
        size_t ranks = 0;
        for (size_t i = 0; i < count; i++) {
            ranks += (signs >> i & 1) * (i + 1);
        }
        found += ranks <= sum;
    }
    return fmin(ldexp(2 * (double)found, -(int)count), 1);
}

static void check_by_enumeration(double *values, size_t count) {
    double averages[MOST_AVERAGES];
    const size_t total = list_averages(values, count, averages);
    size_t not_above = 0;
    size_t not_below = 0;
    for (size_t i = 0; i < total; i++) {
        not_above += averages[i] <= 0;
        not_below += averages[i] >= 0;
    }
    size_t rare = 0;
    while (chance_of_at_most(rare, count) <= 0.05) {
        rare++;
    }
    const signed_rank_result found = signed_rank_test(values, count);
    cr_assert(found.centre == (averages[(total - 1) / 2] + averages[total / 2]) / 2);
    cr_assert_eq(isnan(found.p_value) != 0, count < 6);
    if (rare > 0) {
        cr_assert(found.low == averages[rare - 1] && found.high == averages[total - rare]);
        cr_assert(found.p_value ==
                  chance_of_at_most(not_above < not_below ? not_above : not_below, count));
        cr_assert_eq(found.p_value <= 0.05, found.low > 0 || found.high < 0);
    }
}

Test(signed_rank, it_agrees_with_a_list_of_all_averages_and_all_signs) {
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    for (size_t trial = 0; trial < 40 * (size_t)MOST; trial++) {
        double values[MOST];
        draw(random, trial / MOST % 2, values, 1 + trial % MOST);
        check_by_enumeration(values, 1 + trial % MOST);
    }
    gsl_rng_free(random);
}

Test(signed_rank, a_large_sample_needs_no_list_of_its_averages) {
    enum { COUNT = 100001 };
    static double values[COUNT];
    for (int i = 0; i < COUNT; i++) {
        values[i] = (double)i / (COUNT - 1);
    }
    const signed_rank_result found = signed_rank_test(values, COUNT);
    cr_assert_float_eq(found.centre, 0.5, 1e-12);
    /* For a uniform sample, the estimate has the variance of the mean. */
    cr_assert_float_eq(found.high - 0.5, 1.96 / sqrt(12.0 * COUNT), 2e-5);
}
