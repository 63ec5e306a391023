#include "analysis/compare/words.h"

#include "analysis/spec/spec.h"

#include <math.h>
#include <string.h>

/* A bootstrap of fewer covers the true ratio clearly less often than it says. */
enum { FEW_UNITS = 10 };

const char *comparison_cost_words(const comparison *compared) {
    return compared->cost == COST_SOLVER_SECONDS ? "solver seconds" : cost_name(compared->cost);
}

/* The rule by which all runs stopped; NULL if they differ. */
static const char *shared_stop_rule(const comparison *compared) {
    const char *rule = NULL;
    for (size_t m = 0; m <= compared->method_count; m++) {
        const contender *method =
            m < compared->method_count ? &compared->methods[m] : &compared->baseline;
        for (size_t c = 0; method->runs && c < compared->cases; c++) {
            const study_run *run = method->runs[c];
            if (run && rule && strcmp(rule, run->stop_rule) != 0) {
                return NULL;
            }
            rule = run ? run->stop_rule : rule;
        }
    }
    return rule ? rule : "relative";
}

static const char *scope(const comparison *compared) {
    GString *text = pool_string(compared->pool);
    const size_t problems = compared->problems.count;
    g_string_printf(text, "%zu problem%s", problems, problems == 1 ? "" : "s");
    if (compared->starts.count > 1) {
        g_string_append_printf(text, " from %zu starts each", compared->starts.count);
    }
    if (!isnan(compared->gtol)) {
        g_string_append_printf(text, ", at gtol %g", compared->gtol);
    }
    const char *rule = shared_stop_rule(compared);
    if (!rule) {
        g_string_append(text,
                        "; the runs stopped by different rules, so their costs do not compare");
    } else if (strcmp(rule, "relative") != 0) {
        g_string_append_printf(text, ", by the stopping rule %s", rule);
    }
    if (compared->problems_dropped > 0) {
        g_string_append_printf(text, "; %zu left out, which not every method ran",
                               compared->problems_dropped);
    }
    if (compared->has_gaps) {
        g_string_append(text, "; none was run by every method, and a run not made is not solved");
    }
    if (compared->methods_dropped > 0) {
        g_string_append_printf(text, "; the leading %zu of %zu methods", compared->method_count,
                               compared->method_count + compared->methods_dropped);
    }
    return g_string_append_c(text, '.')->str;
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
                                      scope(compared), explanation));
}
