#include "analysis/compare/counts.h"

cost_set comparison_further_counts(const comparison *compared) {
    cost_set counts = 0;
    for (size_t m = 0; m <= compared->method_count; m++) {
        for (size_t c = 0; c < compared->cases; c++) {
            const study_run *run = comparison_each(compared, m)->runs[c];
            counts |= run ? outcome_further_counts(&run->recorded) : 0;
        }
    }
    return counts;
}

bool contender_took(const comparison *compared, const contender *method, cost_kind kind) {
    for (size_t c = 0; c < compared->cases; c++) {
        if (method->outcomes[c].costs[kind] > 0) {
            return true;
        }
    }
    return false;
}

bool comparison_took(const comparison *compared, cost_kind kind) {
    bool took = false;
    for (size_t m = 0; m <= compared->method_count; m++) {
        took |= contender_took(compared, comparison_each(compared, m), kind);
    }
    return took;
}

const char *comparison_omits(const comparison *compared, cost_kind kind) {
    static const char *const derivatives[COST_KINDS] = {
        [COST_PRODUCTS] = "Hessian products", [COST_JACOBIANS] = "Jacobians"};
    return compared->cost < COST_PRODUCTS ? derivatives[kind] : NULL;
}

size_t comparison_solved_for_nothing(const comparison *compared) {
    size_t count = 0;
    for (size_t m = 0; m < comparison_contenders(compared); m++) {
        for (size_t c = 0; c < compared->cases; c++) {
            const run_outcome *outcome = &comparison_each(compared, m)->outcomes[c];
            count += outcome->solved && outcome->costs[compared->cost] == 0;
        }
    }
    return count;
}

static bool some_run_went_without(const comparison *compared, size_t c) {
    for (size_t m = 0; m <= compared->method_count; m++) {
        const study_run *run = comparison_each(compared, m)->runs[c];
        if (run && !run->own_preconditioner) {
            return true;
        }
    }
    return false;
}

size_t contender_helped_problems(const comparison *compared, const contender *method) {
    size_t count = 0;
    for (size_t c = 0, last = SIZE_MAX; c < compared->cases; c++) {
        const study_run *run = method->runs[c];
        if (run && run->problem != last && run->own_preconditioner &&
            some_run_went_without(compared, c)) {
            last = run->problem;
            count++;
        }
    }
    return count;
}
