#include "analysis/compare/counts.h"

bool comparison_counts_differ(const comparison *compared) {
    for (size_t m = 0; m <= compared->method_count; m++) {
        for (size_t c = 0; c < compared->cases; c++) {
            const study_run *run = comparison_each(compared, m)->runs[c];
            if (run && outcome_counts_differ(&run->recorded)) {
                return true;
            }
        }
    }
    return false;
}

bool took_products(const comparison *compared, const contender *method) {
    for (size_t c = 0; c < compared->cases; c++) {
        if (method->outcomes[c].costs[COST_PRODUCTS] > 0) {
            return true;
        }
    }
    return false;
}

bool comparison_took_products(const comparison *compared) {
    bool took = false;
    for (size_t m = 0; m <= compared->method_count; m++) {
        took |= took_products(compared, comparison_each(compared, m));
    }
    return took;
}

size_t comparison_solved_without_products(const comparison *compared) {
    size_t count = 0;
    for (size_t m = 0; m < comparison_contenders(compared); m++) {
        for (size_t c = 0; c < compared->cases; c++) {
            const run_outcome *outcome = &comparison_each(compared, m)->outcomes[c];
            count += outcome->solved && outcome->costs[COST_PRODUCTS] == 0;
        }
    }
    return count;
}
