#include "analysis/compare/measures.h"

#include "analysis/spec/spec.h"
#include "analysis/stats/profile.h"

#include <math.h>
#include <string.h>

ratio_input comparison_pair(const comparison *compared, const contender *method) {
    double *costs = POOL_ARRAY(compared->pool, double, 2 * compared->cases);
    double *baseline = costs + compared->cases;
    for (size_t c = 0; c < compared->cases; c++) {
        const bool paired = method->runs[c] && compared->baseline.runs[c];
        costs[c] = paired ? method->costs[c] : INFINITY;
        baseline[c] = paired ? compared->baseline.costs[c] : INFINITY;
    }
    size_t *groups = POOL_ARRAY(compared->pool, size_t, compared->problems.count);
    for (size_t p = 0; p < compared->problems.count; p++) {
        groups[p] = compared->by_family ? comparison_problem(compared, p)->family_index : p;
    }
    return (ratio_input){
        .costs = costs,
        .baseline = baseline,
        .problems = compared->problems.count,
        .starts = compared->starts.count,
        .groups = groups,
        .seed = (unsigned long)spec_number(compared->spec, "seed", 1),
    };
}

ratio_estimate comparison_ratio(const comparison *compared, const contender *method) {
    const ratio_input pair = comparison_pair(compared, method);
    return comparison_is_baseline(compared, method) ? ratio_point(&pair)
                                                    : ratio_with_interval(&pair);
}

typedef struct {
    contender method;
    double ratio;
    size_t position;
} standing;

static int compare_standings(const void *first, const void *second) {
    const standing *a = first;
    const standing *b = second;
    if (a->method.added != b->method.added) {
        return a->method.added ? 1 : -1;
    }
    if (a->method.solved != b->method.solved) {
        return a->method.solved > b->method.solved ? -1 : 1;
    }
    if (a->ratio != b->ratio) {
        return a->ratio < b->ratio ? -1 : 1;
    }
    return a->position < b->position ? -1 : 1;
}

static void rank(comparison *compared) {
    standing *standings = POOL_ARRAY(compared->pool, standing, compared->method_count);
    for (size_t m = 0; m < compared->method_count; m++) {
        const ratio_input pair = comparison_pair(compared, &compared->methods[m]);
        standings[m] =
            (standing){compared->methods[m], fmin(ratio_point(&pair).ratio, INFINITY), m};
    }
    qsort(standings, compared->method_count, sizeof *standings, compare_standings);
    for (size_t m = 0; m < compared->method_count; m++) {
        compared->methods[m] = standings[m].method;
    }
}

void comparison_keep_best(comparison *compared, size_t usual_top) {
    const bool listed = json_object_get(compared->spec, "methods") != NULL;
    const size_t top = (size_t)spec_number(compared->spec, "top", listed ? 0 : (double)usual_top);
    if (!listed || top > 0) {
        rank(compared);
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
