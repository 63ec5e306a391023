#include "analysis/compare/verdict.h"
#include "analysis/report/page.h"
#include "analysis/tables/formats.h"

#include <math.h>

static void append_card(GString *out, const char *question, const char *answer,
                        const char *detail) {
    g_string_append_printf(out, "<div class=\"card headline\"><span>%s</span><strong>", question);
    append_html(out, answer);
    g_string_append(out, "</strong><p>");
    append_html(out, detail);
    g_string_append(out, "</p></div>\n");
}

static void append_most_solved(const comparison *compared, GString *out) {
    const contender *leader = &compared->methods[0];
    size_t level = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        const contender *method = &compared->methods[m];
        level = method->solved > leader->solved ? 1 : level + (method->solved == leader->solved);
        leader = method->solved > leader->solved ? method : leader;
    }
    memory_pool *pool = compared->pool;
    const char *who =
        level > 1 ? pool_printf(pool, "by %zu of the %zu methods", level, compared->method_count)
                  : pool_printf(pool, "by %s", leader->label);
    append_card(out, "Most solved",
                pool_printf(pool, "%zu of %zu", leader->solved, compared->cases),
                leader->solved > 0 ? who : "No run converged.");
}

/* The method of lowest ratio, other than `excluded`; NULL if none has a ratio. */
static const contender *cheapest(const comparison *compared, const contender *excluded) {
    const contender *found = NULL;
    double lowest = INFINITY;
    for (size_t m = 0; m < compared->method_count; m++) {
        const ratio_input pair = comparison_pair(compared, &compared->methods[m]);
        const double ratio = ratio_point(&pair).ratio;
        if (&compared->methods[m] != excluded && ratio < lowest) {
            found = &compared->methods[m];
            lowest = ratio;
        }
    }
    return found;
}

static void append_cheapest(const comparison *compared, const char *question, GString *out) {
    const contender *leader = cheapest(compared, NULL);
    const bool is_baseline = leader && comparison_is_baseline(compared, leader);
    const contender *measured = is_baseline ? cheapest(compared, leader) : leader;
    if (!measured) {
        return;
    }
    memory_pool *pool = compared->pool;
    const ratio_estimate found = comparison_ratio(compared, measured);
    GString *detail = pool_string(pool);
    if (is_baseline) {
        g_string_printf(detail, "Next is %s, at %s×", measured->label,
                        number_for_readers(pool, found.ratio, CELL_RATIO));
    } else {
        g_string_printf(detail, "%s× %s", number_for_readers(pool, found.ratio, CELL_RATIO),
                        compared->baseline.label);
    }
    if (isfinite(found.low)) {
        g_string_append_printf(detail, " (%s to %s)",
                               number_for_readers(pool, found.low, CELL_RATIO),
                               number_for_readers(pool, found.high, CELL_RATIO));
    }
    const method_verdict verdict = verdict_of(compared, measured, &found);
    g_string_append_printf(detail, " on the %zu that both solved%s%s.", found.common,
                           comparison_at_words(compared),
                           verdict_is_clear(verdict) ? ""
                           : verdict == IS_UNCLEAR   ? ": no clear difference"
                                                     : ": no verdict");
    append_card(out, question, leader->label, detail->str);
}

static void append_equal_f(const analysis_request *request, memory_pool *pool, GString *out) {
    static const char question[] = "Fewest evaluations to the same f";
    json_t *item = pool_json(pool, json_pack("{ss ss}", "cost", "evaluations", "kind", "equal_f"));
    secant_error cause;
    const comparison *compared = request_compare(request, item, pool, &cause);
    if (compared) {
        append_cheapest(compared, question, out);
    } else {
        append_card(out, question, "Not known", pool_printable(pool, cause.message));
    }
}

secant_code page_append_headlines(const analysis_request *request, memory_pool *pool, GString *out,
                                  secant_error *error) {
    json_t *counted = pool_json(pool, json_pack("{ss}", "cost", "evaluations"));
    json_t *timed = pool_json(pool, json_pack("{ss}", "cost", "seconds"));
    const comparison *by_count = request_compare(request, counted, pool, error);
    const comparison *by_time = by_count ? request_compare(request, timed, pool, error) : NULL;
    if (!by_time || by_count->cases == 0) {
        return by_time ? SECANT_OK : SECANT_BAD_INPUT;
    }
    append_most_solved(by_count, out);
    append_cheapest(by_count, "Fewest evaluations", out);
    if (isnan(by_count->tau)) {
        append_equal_f(request, pool, out);
    }
    append_cheapest(by_time, "Least time", out);
    return SECANT_OK;
}
