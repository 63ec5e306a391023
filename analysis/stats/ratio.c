#include "analysis/stats/ratio.h"

#include <glib.h>
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_rng.h>
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>

enum { RESAMPLES = 10000, RESAMPLES_OF_MANY = 1000, MANY_GROUPS = 500 };

/* Sums of logarithms that should cancel leave this much rounding. */
static const double TIE = 1e-12;

typedef struct {
    double log_sum;
    size_t problems;
} group;

static size_t starts_of(const ratio_input *input) { return input->starts ? input->starts : 1; }

double ratio_problem_log(const ratio_input *input, size_t problem) {
    const size_t starts = starts_of(input);
    double sum = 0;
    size_t count = 0;
    for (size_t i = problem * starts; i < (problem + 1) * starts; i++) {
        if (isfinite(input->costs[i]) && isfinite(input->baseline[i])) {
            sum += log(input->costs[i] / input->baseline[i]);
            count++;
        }
    }
    return count ? sum / (double)count : NAN;
}

static int extra_starts_solved(const ratio_input *input, size_t problem) {
    const size_t starts = starts_of(input);
    int extra = 0;
    for (size_t i = problem * starts; i < (problem + 1) * starts; i++) {
        extra += (isfinite(input->costs[i]) != 0) - (isfinite(input->baseline[i]) != 0);
    }
    return extra;
}

ratio_estimate ratio_point(const ratio_input *input) {
    ratio_estimate estimate = {.low = NAN, .high = NAN};
    double sum = 0;
    for (size_t p = 0; p < input->problems; p++) {
        const double log_ratio = ratio_problem_log(input, p);
        const int extra = extra_starts_solved(input, p);
        if (!isnan(log_ratio)) {
            sum += log_ratio;
            estimate.common++;
        }
        if (extra > 0 || (extra == 0 && log_ratio < -TIE)) {
            estimate.wins++;
        } else if (extra < 0 || log_ratio > TIE) {
            estimate.losses++;
        } else if (!isnan(log_ratio)) {
            estimate.ties++;
        }
    }
    estimate.ratio = estimate.common ? exp(sum / (double)estimate.common) : NAN;
    return estimate;
}

/* Fills in the groups that hold a commonly solved problem, and returns their number. */
static size_t gather_groups(const ratio_input *input, group *groups) {
    GHashTable *by_key = g_hash_table_new(NULL, NULL);
    size_t count = 0;
    for (size_t p = 0; p < input->problems; p++) {
        const double log_ratio = ratio_problem_log(input, p);
        if (isnan(log_ratio)) {
            continue;
        }
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): GLib's idiom for integer keys */
        void *key = GSIZE_TO_POINTER(input->groups ? input->groups[p] : p);
        group *found = g_hash_table_lookup(by_key, key);
        if (!found) {
            found = &groups[count++];
            g_hash_table_insert(by_key, key, found);
        }
        found->log_sum += log_ratio;
        found->problems++;
    }
    g_hash_table_destroy(by_key);
    return count;
}

static double resampled_mean(const group *groups, size_t count, const gsl_rng *random) {
    group total = {0};
    for (size_t i = 0; i < count; i++) {
        const group *drawn = &groups[gsl_rng_uniform_int(random, count)];
        total.log_sum += drawn->log_sum;
        total.problems += drawn->problems;
    }
    return total.log_sum / (double)total.problems;
}

ratio_estimate ratio_with_interval(const ratio_input *input) {
    ratio_estimate estimate = ratio_point(input);
    group *groups = g_new0(group, input->problems + 1);
    const size_t count = gather_groups(input, groups);
    if (count >= 2) {
        const size_t resamples = count > MANY_GROUPS ? RESAMPLES_OF_MANY : RESAMPLES;
        double *means = g_new(double, resamples);
        gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
        gsl_rng_set(random, input->seed);
        for (size_t i = 0; i < resamples; i++) {
            means[i] = resampled_mean(groups, count, random);
        }
        gsl_sort(means, 1, resamples);
        estimate.low = exp(gsl_stats_quantile_from_sorted_data(means, 1, resamples, 0.025));
        estimate.high = exp(gsl_stats_quantile_from_sorted_data(means, 1, resamples, 0.975));
        gsl_rng_free(random);
        g_free(means);
    }
    g_free(groups);
    return estimate;
}

size_t ratio_common_groups(const ratio_input *input) {
    group *groups = g_new0(group, input->problems + 1);
    const size_t count = gather_groups(input, groups);
    g_free(groups);
    return count;
}

static double test_groups(const group *groups, size_t count) {
    double *logs = g_new(double, count);
    double log_sum = 0;
    for (size_t i = 0; i < count; i++) {
        logs[i] = groups[i].log_sum / (double)groups[i].problems;
        log_sum += groups[i].log_sum;
    }
    const double mean = gsl_stats_mean(logs, 1, count);
    const double error = gsl_stats_sd_m(logs, 1, count, mean) / sqrt((double)count);
    g_free(logs);
    if (fabs(mean) <= TIE || (mean > 0) != (log_sum > 0)) {
        return 1;
    }
    return 2 * gsl_cdf_tdist_Q(fabs(mean) / fmax(error, TIE), (double)count - 1);
}

double ratio_p_value(const ratio_input *input) {
    group *groups = g_new0(group, input->problems + 1);
    const size_t count = gather_groups(input, groups);
    const double p_value = count < 2 ? NAN : test_groups(groups, count);
    g_free(groups);
    return p_value;
}
