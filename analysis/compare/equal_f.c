#include "analysis/compare/equal_f.h"

#include <math.h>

/* Ratios within this factor of 1 are on neither side. */
static const double LEVEL = 1.05;

method_standing standing_in(const comparison *compared, const contender *method) {
    const contender *own = comparison_find(compared, method);
    return (method_standing){compared->tau, own->solved, own->found.estimate, own->found.verdict};
}

/* A quotient of whole numbers is the double that a user's 1e-3 is read as. */
double accuracy_tau(size_t step) { return 1 / round(pow(10, (double)step + 1)); }

const method_standing *accuracy_standings(const comparison *compared) {
    method_standing *standings =
        POOL_ARRAY(compared->pool, method_standing, compared->method_count * ACCURACY_STEPS);
    for (size_t step = 0; step < ACCURACY_STEPS; step++) {
        comparison scratch = *compared;
        scratch.pool = pool_new();
        const comparison *at_step = comparison_at(&scratch, accuracy_tau(step));
        for (size_t m = 0; at_step && m < compared->method_count; m++) {
            standings[m * ACCURACY_STEPS + step] = standing_in(at_step, &compared->methods[m]);
        }
        pool_free(scratch.pool);
    }
    return standings;
}

size_t count_stopped_early(const comparison *compared, const contender *method) {
    size_t count = 0;
    for (size_t c = 0; c < compared->cases; c++) {
        count += stopped_early(method, c);
    }
    return count;
}

size_t comparison_stopped_early(const comparison *compared) {
    size_t count = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        count += count_stopped_early(compared, &compared->methods[m]);
    }
    return count;
}

bool standings_disagree(const method_standing *first, const method_standing *second) {
    const double low = fmin(first->estimate.ratio, second->estimate.ratio);
    const double high = fmax(first->estimate.ratio, second->estimate.ratio);
    return first->verdict != second->verdict || (low < 1 / LEVEL && high > LEVEL);
}
