/* What the page needs to judge any set of methods exactly as the program would, which its thinned
 * traces cannot give. For each run it is null if the trace is missing, or else [f₀, lows, looser],
 * and then `true` if its f is true_f:
 *
 * - `lows` has f and the costs for each row of the trace that could be the first to reach a
 * target. f* is the least f of some run, so there are only so many targets. The last row is the
 * lowest.
 * - `looser` has, for each of `gtols`, the costs at that tolerance; or null for a failure.
 *
 * The costs are evaluations, iterations and seconds; and then values, gradients, products, solves
 * and Jacobians, if the evaluations do not tell those. */
#include "analysis/compare/equal_f.h"
#include "analysis/report/page.h"
#include "analysis/results/descent.h"
#include "analysis/spec/spec.h"
#include "analysis/stats/target.h"

#include <gsl/gsl_sort_double.h>

/* Beyond these, the page gives the command in place of the figures. */
enum { MOST_BYTES = 8 << 20, MOST_GTOLS = 8 };

typedef struct {
    result_study *study;
    GArray *taus, *gtols; /* of double */
    GArray **rivals;      /* by problem and start: the runs, as study_run pointers */
    GArray **targets;     /* the same: each f that a choice of methods and τ can ask for, sorted */
    memory_pool *pool;
} outcome_writer;

static void add_once(GArray *numbers, double value) {
    bool is_new = !isnan(value);
    for (guint i = 0; is_new && i < numbers->len; i++) {
        is_new = g_array_index(numbers, double, i) != value;
    }
    g_array_append_vals(numbers, &value, is_new);
}

static size_t case_of(const result_study *study, const study_run *run) {
    return run->problem * study->replicate_count + run->start;
}

static GArray *list_targets(const outcome_writer *writer, const GArray *rivals) {
    GArray *firsts = pool_list(writer->pool, sizeof(double));
    GArray *leasts = pool_list(writer->pool, sizeof(double));
    for (guint i = 0; i < rivals->len; i++) {
        const run_descent *descent =
            study_descent(writer->study, g_array_index(rivals, study_run *, i), NULL);
        add_once(firsts, descent ? descent->first : NAN);
        add_once(leasts, descent ? descent->least : NAN);
    }
    GArray *targets = pool_list(writer->pool, sizeof(double));
    for (guint i = 0; i < firsts->len * leasts->len; i++) {
        for (guint k = 0; k < writer->taus->len; k++) {
            const double target = target_f(g_array_index(firsts, double, i / leasts->len),
                                           g_array_index(leasts, double, i % leasts->len),
                                           g_array_index(writer->taus, double, k));
            g_array_append_val(targets, target);
        }
    }
    gsl_sort((double *)(void *)targets->data, 1, targets->len);
    return targets;
}

static void append_costs(const run_outcome *outcome, GString *out) {
    static const cost_kind kinds[] = {COST_EVALUATIONS, COST_ITERATIONS, COST_SECONDS,
                                      COST_VALUES,      COST_GRADIENTS,  COST_PRODUCTS,
                                      COST_SOLVES,      COST_JACOBIANS};
    for (size_t i = 0; i < (outcome_further_counts(outcome) ? G_N_ELEMENTS(kinds) : 3); i++) {
        page_append_number(g_string_append(out, i ? "," : ""), outcome->costs[kinds[i]],
                           ALL_DIGITS);
    }
}

static void append_lows(const GArray *lows, const GArray *targets, GString *out) {
    guint unreached = targets->len;
    for (guint i = 0, count = 0; i < lows->len; i++) {
        const run_outcome *low = &g_array_index(lows, run_outcome, i);
        const guint before = unreached;
        while (unreached > 0 && low->f <= g_array_index(targets, double, unreached - 1)) {
            unreached--;
        }
        if (unreached < before || i + 1 == lows->len) {
            page_append_number(g_string_append(out, count++ ? ",[" : "["), low->f, ALL_DIGITS);
            append_costs(low, g_string_append_c(out, ','));
            g_string_append_c(out, ']');
        }
    }
}

static void append_run(const outcome_writer *writer, study_run *run, GString *out) {
    const run_descent *descent = study_descent(writer->study, run, NULL);
    if (!descent || !descent->lows) {
        g_string_append(out, "null");
        return;
    }
    const size_t c = case_of(writer->study, run);
    if (!writer->targets[c]) {
        writer->targets[c] = list_targets(writer, writer->rivals[c]);
    }
    page_append_number(g_string_append_c(out, '['), descent->first, ALL_DIGITS);
    append_lows(descent->lows, writer->targets[c], g_string_append(out, ",["));
    g_string_append(out, "],[");
    for (guint i = 0; i < writer->gtols->len; i++) {
        const double gtol = g_array_index(writer->gtols, double, i);
        run_outcome outcome = {0};
        g_string_append(out, i ? "," : "");
        if (gtol > run->gtol && !study_outcome(writer->study, run, gtol, &outcome, NULL) &&
            outcome.solved) {
            append_costs(&outcome, g_string_append_c(out, '['));
            g_string_append_c(out, ']');
        } else {
            g_string_append(out, "null");
        }
    }
    g_string_append(out, descent->is_true ? "],true]" : "]]");
}

static outcome_writer prepare(const comparison *whole, const GArray *runs, memory_pool *pool) {
    result_study *study = whole->study;
    const size_t cases = study->problem_count * study->replicate_count;
    const outcome_writer writer = {study,
                                   pool_list(pool, sizeof(double)),
                                   pool_list(pool, sizeof(double)),
                                   POOL_ARRAY(pool, GArray *, cases),
                                   POOL_ARRAY(pool, GArray *, cases),
                                   pool};
    for (size_t step = 0; step < ACCURACY_STEPS; step++) {
        add_once(writer.taus, accuracy_tau(step));
    }
    add_once(writer.taus, spec_number(whole->spec, "tau", NAN));
    add_once(writer.gtols, spec_number(whole->spec, "gtol", NAN));
    for (guint i = 0; i < runs->len; i++) {
        const study_run *run = g_array_index(runs, study_run *, i);
        GArray **rivals = &writer.rivals[case_of(study, run)];
        *rivals = *rivals ? *rivals : pool_list(pool, sizeof(study_run *));
        g_array_append_val(*rivals, run);
        add_once(writer.gtols, writer.gtols->len < MOST_GTOLS ? run->gtol : NAN);
    }
    return writer;
}

void page_append_outcomes(const comparison *whole, const GArray *runs, GString *out) {
    memory_pool *pool = pool_new();
    const outcome_writer writer = prepare(whole, runs, pool);
    const size_t start = out->len;
    g_string_append(out, "<script type=\"application/json\" id=\"outcomes\">{\"gtols\":[");
    for (guint i = 0; i < writer.gtols->len; i++) {
        page_append_number(g_string_append(out, i ? "," : ""),
                           g_array_index(writer.gtols, double, i), ALL_DIGITS);
    }
    g_string_append(out, "],\"runs\":[");
    for (guint i = 0; i < runs->len && out->len - start <= MOST_BYTES; i++) {
        append_run(&writer, g_array_index(runs, study_run *, i),
                   g_string_append(out, i ? ",\n" : ""));
    }
    g_string_append(out, "]}</script>\n");
    g_string_truncate(out, out->len - start > MOST_BYTES ? start : out->len);
    pool_free(pool);
}
