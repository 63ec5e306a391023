#include "analysis/compare/words.h"

#include "analysis/spec/spec.h"
#include "analysis/stats/verdict.h"

#include <math.h>

/* A bootstrap of fewer covers the true ratio clearly less often than it says. */
enum { FEW_UNITS = 10 };

enum { LISTED_NAMES = 4 };

const char *comparison_cost_words(const comparison *compared) {
    return compared->cost == COST_SOLVER_SECONDS ? "solver seconds" : cost_name(compared->cost);
}

const char *comparison_at_words(const comparison *compared) {
    return isnan(compared->tau) ? "" : pool_printf(compared->pool, " at τ = %g", compared->tau);
}

static size_t resampled_units(const comparison *compared) {
    if (!compared->by_family) {
        return compared->problems.count;
    }
    bool *seen = POOL_ARRAY(compared->pool, bool, compared->study->problem_count);
    size_t families = 0;
    for (size_t p = 0; p < compared->problems.count; p++) {
        const size_t family = comparison_problem(compared, p)->family_index;
        families += !seen[family];
        seen[family] = true;
    }
    return families;
}

const char *comparison_interval_words(const comparison *compared) {
    const size_t units = resampled_units(compared);
    return pool_printf(compared->pool,
                       "Geometric mean of %s over those of %s, on the problems that both solved, "
                       "with a 95%% interval from resampling %s%s.",
                       comparison_cost_words(compared), compared->baseline.label,
                       compared->by_family ? "families" : "problems",
                       units < 2           ? ", which needs two or more"
                       : units < FEW_UNITS ? ", which is too narrow with so few"
                                           : "");
}

const char *comparison_verdict_words(const comparison *compared) {
    GString *text = pool_string(compared->pool);
    if (compared->tests > 1) {
        g_string_append_printf(
            text, " A verdict also needs a t-test, corrected for %zu comparisons by Holm's method.",
            compared->tests);
    }
    bool too_few = false;
    for (size_t m = 0; m < compared->method_count; m++) {
        const contender *method = &compared->methods[m];
        too_few |= !method->has_evidence && !comparison_is_baseline(compared, method);
    }
    if (too_few) {
        g_string_append_printf(text,
                               " There is no verdict from fewer than %d families that both solved.",
                               VERDICT_LEAST_FAMILIES);
    }
    return text->str;
}

void words_append_name(GString *list, size_t position, const char *name) {
    if (position <= LISTED_NAMES) {
        g_string_append_printf(list, "%s%s", position ? ", " : "",
                               position < LISTED_NAMES ? name : "and others");
    }
}

const char *comparison_added_words(const comparison *compared, const char *predicate) {
    GString *text = pool_string(compared->pool);
    for (size_t m = 0; m < compared->method_count; m++) {
        if (compared->methods[m].added) {
            g_string_append_printf(text, " %s is added: it %s.", compared->methods[m].label,
                                   predicate);
        }
    }
    return text->str;
}

const char *comparison_caption(const comparison *compared, const char *explanation) {
    const char *own = spec_text(compared->spec, "caption", "");
    return pool_printable(compared->pool,
                          pool_printf(compared->pool, "%s%s%s %s", own, *own ? " " : "",
                                      comparison_scope(compared), explanation));
}
