#include "analysis/stats/signed_rank.h"

#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort_double.h>
#include <math.h>

/* The exact distribution takes O(n³). Past this, the normal one is close, and errs on the safe side
 * in the tails. */
enum { MOST_EXACT = 100 };

static size_t average_count(size_t count) { return count * (count + 1) / 2; }

/* How the Walsh averages lie about a bound. */
typedef struct {
    size_t below; /* those that are at most the bound */
    double greatest_below, least_above;
} average_split;

static average_split split_averages(const double *sorted, size_t count, double bound) {
    average_split split = {0, -INFINITY, INFINITY};
    for (size_t i = 0, end = count; i < count; i++) {
        while (end > i && (sorted[i] + sorted[end - 1]) / 2 > bound) {
            end--;
        }
        end = MAX(end, i);
        split.below += end - i;
        if (end > i) {
            split.greatest_below = fmax(split.greatest_below, (sorted[i] + sorted[end - 1]) / 2);
        }
        if (end < count) {
            split.least_above = fmin(split.least_above, (sorted[i] + sorted[end]) / 2);
        }
    }
    return split;
}

/* The average with `rank` others below it. Bisection finds it without storing all n²/2. */
static double average_at(const double *sorted, size_t count, size_t rank) {
    double low = sorted[0];
    double high = sorted[count - 1];
    while (low < high) {
        const double middle = (low + high) / 2;
        const average_split split = split_averages(sorted, count, middle < high ? middle : low);
        if (split.below > rank) {
            high = split.greatest_below;
        } else {
            low = split.least_above;
        }
    }
    return fabs(low) <= LOG_TIE ? 0 : low;
}

static double median_average(const double *sorted, size_t count) {
    const size_t total = average_count(count);
    return (average_at(sorted, count, (total - 1) / 2) + average_at(sorted, count, total / 2)) / 2;
}

/* P(W ≤ w) for every w, where W is the sum of a random subset of the ranks 1 to `count`. That is
 * also how many averages lie below the true centre. The caller frees it. */
static double *exact_distribution(size_t count) {
    const size_t total = average_count(count);
    double *chances = g_new0(double, total + 1);
    chances[0] = ldexp(1, -(int)count);
    for (size_t rank = 1; rank <= count; rank++) {
        for (size_t sum = average_count(rank); sum >= rank; sum--) {
            chances[sum] += chances[sum - rank];
        }
    }
    for (size_t sum = 1; sum <= total; sum++) {
        chances[sum] += chances[sum - 1];
    }
    return chances;
}

/* `exact` may be NULL. */
static double two_sided_chance(const double *exact, size_t count, size_t sum) {
    const double total = (double)average_count(count);
    const double deviation = sqrt(total * (2 * (double)count + 1) / 12);
    const double tail =
        exact ? exact[sum] : gsl_cdf_ugaussian_P(((double)sum + 0.5 - total / 2) / deviation);
    return fmin(2 * tail, 1);
}

/* How many sums, from 0 up, are rare enough to count as evidence. */
static size_t count_rare_sums(const double *exact, size_t count) {
    size_t rare = 0;
    for (size_t common = average_count(count); rare < common;) {
        const size_t middle = (rare + common) / 2;
        if (two_sided_chance(exact, count, middle) <= SIGNIFICANCE_LEVEL) {
            rare = middle + 1;
        } else {
            common = middle;
        }
    }
    return rare;
}

/* An average of 0 counts against either side. Ties then only make the test safer, and it agrees
 * with the interval. */
signed_rank_result signed_rank_test(double *values, size_t count) {
    gsl_sort(values, 1, count);
    signed_rank_result result = {count ? median_average(values, count) : NAN, NAN, NAN, NAN};
    double *exact = count <= MOST_EXACT ? exact_distribution(count) : NULL;
    const size_t total = average_count(count);
    const size_t rare = count_rare_sums(exact, count);
    if (rare > 0) {
        const size_t not_above = split_averages(values, count, LOG_TIE).below;
        const size_t not_below = total - split_averages(values, count, -LOG_TIE).below;
        result.low = average_at(values, count, rare - 1);
        result.high = average_at(values, count, total - rare);
        result.p_value = two_sided_chance(exact, count, MIN(not_above, not_below));
    }
    g_free(exact);
    return result;
}
