#include "analysis/compare/equal_f.h"

#include "analysis/results/descent.h"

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

typedef bool (*run_test)(const study_run *run);

static bool has_true_f(const study_run *run) { return run->descent->is_true; }
static bool lacks_true_f(const study_run *run) {
    return !has_true_f(run) && !isnan(run->descent->first);
}
static bool ended_in_noise(const study_run *run) { return fabs(run->seen_f - run->recorded.f) > 0; }

static bool some_run(const comparison *compared, size_t p, run_test passes) {
    for (size_t m = 0; m <= compared->method_count; m++) {
        for (size_t c = p * compared->starts.count; c < (p + 1) * compared->starts.count; c++) {
            const study_run *run = comparison_each(compared, m)->runs[c];
            if (run && passes(run)) {
                return true;
            }
        }
    }
    return false;
}

size_t comparison_noisy_problems(const comparison *compared) {
    size_t count = 0;
    for (size_t p = 0; p < compared->problems.count; p++) {
        count += some_run(compared, p, compared->targets ? has_true_f : ended_in_noise);
    }
    return count;
}

size_t comparison_partly_true_problems(const comparison *compared) {
    size_t count = 0;
    for (size_t p = 0; p < compared->problems.count; p++) {
        count += some_run(compared, p, has_true_f) && some_run(compared, p, lacks_true_f);
    }
    return count;
}

size_t comparison_rose_again(const comparison *compared) {
    size_t count = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        const contender *method = &compared->methods[m];
        for (size_t c = 0; c < compared->cases; c++) {
            count += method->outcomes[c].solved && has_true_f(method->runs[c]) &&
                     method->runs[c]->descent->last > compared->targets[c];
        }
    }
    return count;
}

bool standings_disagree(const method_standing *first, const method_standing *second) {
    const double low = fmin(first->estimate.ratio, second->estimate.ratio);
    const double high = fmax(first->estimate.ratio, second->estimate.ratio);
    return first->verdict != second->verdict || (low < 1 / LEVEL && high > LEVEL);
}
