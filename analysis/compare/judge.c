/* Holding the runs of a comparison to one test of success. */
#include "analysis/compare/parts.h"
#include "analysis/results/descent.h"
#include "analysis/stats/target.h"
#include "support/error.h"

#include <string.h>

static bool find_targets(comparison *compared, secant_error *error) {
    compared->targets = POOL_ARRAY(compared->pool, double, compared->cases);
    compared->least_f = POOL_ARRAY(compared->pool, double, compared->cases);
    for (size_t c = 0; c < compared->cases; c++) {
        double first = NAN;
        double least = NAN;
        for (size_t m = 0; m <= compared->method_count; m++) {
            study_run *run = comparison_each(compared, m)->runs[c];
            if (run && !study_descent(compared->study, run, error)) {
                return false;
            }
            first = run ? fmax(first, run->descent->first) : first;
            least = run ? fmin(least, run->descent->least) : least;
        }
        compared->least_f[c] = least;
        compared->targets[c] = target_f(first, least, compared->tau);
    }
    return true;
}

static bool judge_method(const comparison *compared, contender *method, secant_error *error) {
    const double *targets = compared->targets;
    method->outcomes = POOL_ARRAY(compared->pool, run_outcome, compared->cases);
    method->costs = POOL_ARRAY(compared->pool, double, compared->cases);
    method->solved = 0;
    for (size_t c = 0; c < compared->cases; c++) {
        study_run *run = method->runs[c];
        run_outcome *outcome = &method->outcomes[c];
        if (run &&
            (targets ? study_outcome_at_f(compared->study, run, targets[c], outcome, error)
                     : study_outcome(compared->study, run, compared->gtol, outcome, error))) {
            return false;
        }
        if (outcome->solved && compared->cost == COST_SOLVER_SECONDS &&
            isnan(outcome->costs[compared->cost])) {
            error_set(error, SECANT_BAD_INPUT,
                      "solver_seconds is known only at the gtol at which a run stopped");
            return false;
        }
        method->costs[c] = outcome_cost(outcome, compared->cost);
        method->solved += outcome->solved;
    }
    return true;
}

static bool judge_all(comparison *compared, secant_error *error) {
    compared->targets = NULL;
    if (!isnan(compared->tau) && !find_targets(compared, error)) {
        return false;
    }
    for (size_t m = 0; m < compared->method_count; m++) {
        if (!judge_method(compared, &compared->methods[m], error)) {
            return false;
        }
    }
    return judge_method(compared, &compared->baseline, error);
}

stopping_tests comparison_stopping_tests(const comparison *compared) {
    stopping_tests tests = {.tightest = NAN, .loosest = NAN};
    for (size_t m = 0; m <= compared->method_count; m++) {
        for (size_t c = 0; c < compared->cases; c++) {
            const study_run *run = comparison_each(compared, m)->runs[c];
            if (run) {
                tests.rules_differ |= tests.rule && strcmp(tests.rule, run->stop_rule) != 0;
                tests.rule = run->stop_rule;
                tests.tightest = fmin(tests.tightest, run->gtol);
                tests.loosest = fmax(tests.loosest, run->gtol);
            }
        }
    }
    tests.differ = tests.rules_differ || tests.tightest < tests.loosest;
    return tests;
}

bool comparison_judge(comparison *compared, secant_error *error) {
    const stopping_tests tests = comparison_stopping_tests(compared);
    if (!tests.differ || !isnan(compared->gtol) || !isnan(compared->tau)) {
        return judge_all(compared, error);
    }
    if (!tests.rules_differ && g_strcmp0(tests.rule, "relative") == 0) {
        compared->adjustment = AT_LOOSEST;
        compared->gtol = tests.loosest;
    } else {
        compared->adjustment = AT_EQUAL_F;
        compared->tau = USUAL_TAU;
    }
    if (judge_all(compared, NULL)) {
        return true;
    }
    compared->adjustment = UNEQUAL;
    compared->gtol = compared->tau = NAN;
    return judge_all(compared, error);
}
