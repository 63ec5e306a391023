#include "analysis/compare/measures.h"

#include "analysis/spec/spec.h"
#include "analysis/stats/profile.h"

#include <math.h>
#include <string.h>

ratio_input comparison_pair(const comparison *compared, const contender *method,
                            const contender *baseline) {
    double *costs = POOL_ARRAY(compared->pool, double, 2 * compared->cases);
    double *baseline_costs = costs + compared->cases;
    for (size_t c = 0; c < compared->cases; c++) {
        const bool paired = method->runs[c] && baseline->runs[c];
        costs[c] = paired ? method->costs[c] : INFINITY;
        baseline_costs[c] = paired ? baseline->costs[c] : INFINITY;
    }
    return (ratio_input){
        .costs = costs,
        .baseline = baseline_costs,
        .problems = compared->problems.count,
        .starts = compared->starts.count,
        .groups = compared->by_family ? compared->families : NULL,
    };
}

ratio_estimate comparison_typical(const comparison *compared, const double *values) {
    double *ones = POOL_ARRAY(compared->pool, double, compared->cases);
    for (size_t c = 0; c < compared->cases; c++) {
        ones[c] = 1;
    }
    return ratio_of(&(ratio_input){values, ones, compared->problems.count, compared->starts.count,
                                   compared->by_family ? compared->families : NULL});
}

/* A method with no ratio goes last. */
static int compare_standings(const void *first, const void *second) {
    const contender *a = first;
    const contender *b = second;
    const double ratio_a = fmin(a->found.estimate.ratio, INFINITY);
    const double ratio_b = fmin(b->found.estimate.ratio, INFINITY);
    if (a->added != b->added) {
        return a->added ? 1 : -1;
    }
    if (a->solved != b->solved) {
        return a->solved > b->solved ? -1 : 1;
    }
    if (ratio_a != ratio_b) {
        return ratio_a < ratio_b ? -1 : 1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

void comparison_keep_best(comparison *compared, size_t usual_top) {
    const bool listed = json_object_get(compared->spec, "methods") != NULL;
    const size_t top = (size_t)spec_number(compared->spec, "top", listed ? 0 : (double)usual_top);
    if (!listed || top > 0) {
        qsort(compared->methods, compared->method_count, sizeof(contender), compare_standings);
    }
    size_t kept = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        const contender *method = &compared->methods[m];
        if (top == 0 || m < top || method->added || comparison_is_baseline(compared, method)) {
            compared->methods[kept++] = *method;
        }
    }
    compared->omitted.methods += compared->method_count - kept;
    compared->method_count = kept;
}

void comparison_keep_few(comparison *compared) {
    enum { MOST_LINES = 8 };
    comparison_keep_best(compared, compared->method_count > MOST_LINES ? USUAL_LINES : 0);
}

const double *comparison_best(const comparison *compared) {
    const size_t cases = compared->cases;
    double *costs = POOL_ARRAY(compared->pool, double, compared->method_count *cases);
    size_t count = 0;
    for (; count < compared->method_count && !compared->methods[count].added; count++) {
        memcpy(costs + count * cases, compared->methods[count].costs, cases * sizeof *costs);
    }
    double *best = POOL_ARRAY(compared->pool, double, cases);
    profile_best(costs, count, cases, best);
    return best;
}

bool comparison_all_solved(const comparison *compared, size_t c) {
    for (size_t m = 0; m < compared->method_count; m++) {
        if (!compared->methods[m].added && !compared->methods[m].outcomes[c].solved) {
            return false;
        }
    }
    return true;
}

/* Infinite if any start failed. */
static double mean_log(const double *costs, size_t starts) {
    double sum = 0;
    for (size_t s = 0; s < starts; s++) {
        sum += log(costs[s]);
    }
    return sum / (double)starts;
}

static void spread_by_start(const comparison *compared, const contender *method,
                            start_spread *spread) {
    const size_t starts = compared->starts.count;
    double *levels = POOL_ARRAY(compared->pool, double, compared->problems.count);
    for (size_t p = 0; p < compared->problems.count; p++) {
        levels[p] = isfinite(mean_log(method->costs + p * starts, starts))
                        ? mean_log(compared->baseline.costs + p * starts, starts)
                        : INFINITY;
    }
    for (size_t s = 0; s < starts; s++) {
        double sum = 0;
        size_t common = 0;
        size_t solved = 0;
        for (size_t p = 0; p < compared->problems.count; p++) {
            solved += method->outcomes[p * starts + s].solved;
            if (isfinite(levels[p])) {
                sum += log(method->costs[p * starts + s]) - levels[p];
                common++;
            }
        }
        spread->ratios[s] = common ? exp(sum / (double)common) : NAN;
        spread->least = fmin(spread->least, spread->ratios[s]);
        spread->most = fmax(spread->most, spread->ratios[s]);
        spread->fewest_solved = MIN(spread->fewest_solved, solved);
        spread->most_solved = MAX(spread->most_solved, solved);
    }
}

start_spread comparison_spread(const comparison *compared, const contender *method) {
    const size_t starts = compared->starts.count;
    start_spread spread = {
        POOL_ARRAY(compared->pool, double, starts), NAN, NAN, NAN, NAN, .fewest_solved = SIZE_MAX};
    spread_by_start(compared, method, &spread);
    double sum = 0;
    size_t count = 0;
    for (size_t p = 0; p < compared->problems.count; p++) {
        double low = INFINITY;
        double high = 0;
        for (size_t c = p * starts; c < (p + 1) * starts; c++) {
            low = fmin(low, method->costs[c]);
            high = fmax(high, method->costs[c]);
        }
        if (isfinite(high)) {
            sum += log(high / low);
            if (count++ == 0 || high / low > spread.widest) {
                spread.widest = high / low;
                spread.widest_problem = p;
            }
        }
    }
    spread.typical = count ? exp(sum / (double)count) : NAN;
    return spread;
}
