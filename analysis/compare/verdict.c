#include "analysis/compare/verdict.h"

#include "analysis/compare/measures.h"
#include "analysis/compare/parts.h"
#include "analysis/stats/target.h"
#include "analysis/stats/verdict.h"

void comparison_test(comparison *compared) {
    const size_t count = compared->method_count;
    double *p_values = POOL_ARRAY(compared->pool, double, count);
    bool *significant = POOL_ARRAY(compared->pool, bool, count);
    size_t *families = POOL_ARRAY(compared->pool, size_t, compared->problems.count);
    for (size_t p = 0; p < compared->problems.count; p++) {
        families[p] = comparison_problem(compared, p)->family_index;
    }
    for (size_t m = 0; m < count; m++) {
        contender *method = &compared->methods[m];
        const ratio_input pair = comparison_pair(compared, method);
        ratio_input by_family = pair;
        by_family.groups = families;
        method->has_evidence = ratio_common_groups(&by_family) >= VERDICT_LEAST_FAMILIES;
        const bool tested = method->has_evidence && !comparison_is_baseline(compared, method);
        p_values[m] = tested ? ratio_p_value(&pair) : NAN;
    }
    compared->tests = verdict_holm(p_values, count, significant);
    for (size_t m = 0; m < count; m++) {
        /* A lone comparison needs no correction, and goes by its interval. */
        compared->methods[m].significant = significant[m] || compared->tests == 1;
    }
}

method_verdict verdict_of(const comparison *compared, const contender *method,
                          const ratio_estimate *found) {
    if (comparison_is_baseline(compared, method)) {
        return IS_BASELINE;
    }
    if (compared->adjustment == UNEQUAL) {
        return HAS_UNEQUAL_RUNS;
    }
    if (!method->has_evidence) {
        return HAS_TOO_FEW;
    }
    if (method->significant && (found->high < 1 || found->low > 1)) {
        return found->high < 1 ? IS_CHEAPER : IS_COSTLIER;
    }
    return IS_UNCLEAR;
}

const char *verdict_name(method_verdict verdict) {
    static const char *const names[] = {"baseline", "cheaper", "costlier",
                                        "unclear",  "too few", "unequal"};
    return names[verdict];
}

static double spent(const comparison *compared, const contender *method, size_t c) {
    run_outcome outcome = method->outcomes[c];
    outcome.solved = true;
    const double cost = outcome_cost(&outcome, compared->cost);
    return isfinite(cost) ? cost : NAN;
}

static double charge(const comparison *compared, const contender *method, const contender *other,
                     size_t c) {
    if (isfinite(method->costs[c])) {
        return method->costs[c];
    }
    return failure_charge(method->runs[c]->limits[compared->cost], spent(compared, method, c),
                          spent(compared, other, c));
}

double comparison_charged_ratio(const comparison *compared, const contender *method) {
    const contender *baseline = &compared->baseline;
    g_autofree double *costs = g_new(double, 2 * compared->cases + 1);
    double *baseline_costs = costs + compared->cases;
    for (size_t c = 0; c < compared->cases; c++) {
        const bool paired = method->runs[c] && baseline->runs[c];
        costs[c] = paired ? charge(compared, method, baseline, c) : INFINITY;
        baseline_costs[c] = paired ? charge(compared, baseline, method, c) : INFINITY;
    }
    const ratio_input pair = {.costs = costs,
                              .baseline = baseline_costs,
                              .problems = compared->problems.count,
                              .starts = compared->starts.count};
    return ratio_point(&pair).ratio;
}
