#include "analysis/compare/verdict.h"

#include "analysis/compare/measures.h"
#include "analysis/compare/parts.h"
#include "analysis/stats/target.h"

/* However problems are grouped for the test, it takes several families to say anything. */
static bool has_evidence(const comparison *compared, const ratio_input *costs) {
    ratio_input by_family = *costs;
    by_family.groups = compared->families;
    return ratio_common_groups(&by_family) >= verdict_least_families(1);
}

static method_verdict verdict_of(const method_pair *pair, size_t tests) {
    const pair_finding *found = &pair->found;
    if (pair->method->index == pair->baseline->index) {
        return IS_BASELINE;
    }
    return pair->within->adjustment == UNEQUAL
               ? HAS_UNEQUAL_RUNS
               : verdict_from(found->estimate.ratio, found->p_value, found->estimate.groups, tests);
}

size_t test_pairs(method_pair *pairs, size_t count) {
    double *p_values = g_new(double, count + 1);
    for (size_t i = 0; i < count; i++) {
        const comparison *compared = pairs[i].within;
        const ratio_input costs = comparison_pair(compared, pairs[i].method, pairs[i].baseline);
        ratio_estimate *estimate = &pairs[i].found.estimate;
        *estimate = ratio_of(&costs);
        if (pairs[i].method->index == pairs[i].baseline->index || !has_evidence(compared, &costs)) {
            estimate->low = estimate->high = estimate->p_value = NAN;
        }
        p_values[i] = compared->adjustment == UNEQUAL ? NAN : estimate->p_value;
    }
    const size_t tests = verdict_holm(p_values, count);
    for (size_t i = 0; i < count; i++) {
        pairs[i].found.p_value = p_values[i];
        pairs[i].found.verdict = verdict_of(&pairs[i], tests);
    }
    g_free(p_values);
    return tests;
}

void comparison_test(comparison *compared) {
    const size_t count = compared->method_count;
    method_pair *pairs = POOL_ARRAY(compared->pool, method_pair, count);
    for (size_t m = 0; m < count; m++) {
        pairs[m] = (method_pair){compared, &compared->methods[m], .baseline = &compared->baseline};
    }
    compared->tests = test_pairs(pairs, count);
    for (size_t m = 0; m < count; m++) {
        compared->methods[m].found = pairs[m].found;
    }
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
    return ratio_of(&pair).mean;
}
