#include "analysis/stats/ratio.h"

#include "analysis/stats/signed_rank.h"

#include <glib.h>
#include <math.h>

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

static ratio_estimate count_problems(const ratio_input *input) {
    ratio_estimate estimate = {0};
    double sum = 0;
    for (size_t p = 0; p < input->problems; p++) {
        const double log_ratio = ratio_problem_log(input, p);
        const int extra = extra_starts_solved(input, p);
        if (!isnan(log_ratio)) {
            sum += log_ratio;
            estimate.common++;
        }
        if (extra > 0 || (extra == 0 && log_ratio < -LOG_TIE)) {
            estimate.wins++;
        } else if (extra < 0 || log_ratio > LOG_TIE) {
            estimate.losses++;
        } else if (!isnan(log_ratio)) {
            estimate.ties++;
        }
    }
    estimate.mean = estimate.common ? exp(sum / (double)estimate.common) : NAN;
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

ratio_estimate ratio_of(const ratio_input *input) {
    ratio_estimate estimate = count_problems(input);
    group *groups = g_new0(group, input->problems + 1);
    double *logs = g_new(double, input->problems + 1);
    estimate.groups = gather_groups(input, groups);
    for (size_t i = 0; i < estimate.groups; i++) {
        logs[i] = groups[i].log_sum / (double)groups[i].problems;
    }
    const signed_rank_result found = signed_rank_test(logs, estimate.groups);
    g_free(logs);
    g_free(groups);
    estimate.ratio = exp(found.centre);
    estimate.low = exp(found.low);
    estimate.high = exp(found.high);
    estimate.p_value = found.p_value;
    return estimate;
}

size_t ratio_common_groups(const ratio_input *input) {
    group *groups = g_new0(group, input->problems + 1);
    const size_t count = gather_groups(input, groups);
    g_free(groups);
    return count;
}
