/* The runs and their names, as JSON for the page's scripts. assets/page.js reads it. */
#include "analysis/report/page.h"
#include "analysis/results/descent.h"
#include "analysis/spec/spec.h"
#include "analysis/tables/formats.h"

static void append_run(const result_study *study, const study_run *run, GString *out) {
    const double *costs = run->recorded.costs;
    const double numbers[] = {study->replicates[run->start],
                              costs[COST_EVALUATIONS],
                              costs[COST_ITERATIONS],
                              costs[COST_SECONDS],
                              costs[COST_SOLVER_SECONDS],
                              run->seen_f,
                              run->gtol};
    g_string_append_printf(out, "[%zu,%zu", run->problem, run->method);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
        page_append_number(g_string_append_c(out, ','), numbers[i], ALL_DIGITS);
    }
    page_append_number(g_string_append_c(out, ','), run->gnorm, 5);
    const bool warns = !run->recorded.solved || (run->descent && run->descent->refused > 0);
    const char *const texts[] = {run->stop_rule, run->status, warns ? run->message : "", run->id};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        append_json_text(g_string_append_c(out, ','), texts[i]);
    }
    const double true_f = source_number(run->source, "true_f", run->row);
    const double rare[] = {true_f,
                           costs[COST_VALUES],
                           costs[COST_GRADIENTS],
                           costs[COST_PRODUCTS],
                           costs[COST_SOLVES],
                           costs[COST_JACOBIANS],
                           run->own_preconditioner};
    const bool has_rare =
        outcome_further_counts(&run->recorded) || run->own_preconditioner || !isnan(true_f);
    for (size_t i = 0; has_rare && i < G_N_ELEMENTS(rare); i++) {
        page_append_number(g_string_append_c(out, ','), rare[i], ALL_DIGITS);
    }
    g_string_append_c(out, ']');
}

/* `compared` is NULL for a method that the report only lists. */
static void append_method(const comparison *whole, size_t index, const contender *compared,
                          GString *out) {
    const study_method *method = &whole->study->methods[index];
    const line_style style = style_of_series(method->style, compared && compared->added);
    append_json_text(g_string_append(out, "{\"name\":"), method->hidden ? "" : method->name);
    append_json_text(g_string_append(out, ",\"label\":"),
                     compared ? label_plain(compared->label, whole->pool) : "");
    g_string_append_printf(out, ",\"added\":%s,\"colour\":\"#%06x\",\"dashes\":[",
                           compared && compared->added ? "true" : "false", style.colour);
    for (int i = 0; i < style.dash_count; i++) {
        page_append_number(g_string_append(out, i ? "," : ""), style.dashes[i], 3);
    }
    g_string_append(out, "]}");
}

static void append_methods(const comparison *whole, GString *out) {
    const size_t count = whole->study->method_count;
    const contender **compared = POOL_ARRAY(whole->pool, const contender *, count);
    for (size_t m = whole->method_count + 1; whole->method_count > 0 && m-- > 0;) {
        compared[comparison_each(whole, m)->index] = comparison_each(whole, m);
    }
    g_string_append(out, "\"methods\":[");
    for (size_t index = 0; index < count; index++) {
        append_method(whole, index, compared[index], g_string_append(out, index ? ",\n" : ""));
    }
    g_string_append_printf(out, "],\n\"baseline\":%zu,\"ranking\":[", whole->baseline.index);
    for (size_t m = 0; m < whole->method_count; m++) {
        g_string_append_printf(out, "%s%zu", m ? "," : "", whole->methods[m].index);
    }
    g_string_append(out, "],\n");
}

static void append_problems(const comparison *whole, GString *out) {
    const result_study *study = whole->study;
    g_string_append(out, "\"problems\":[");
    for (size_t p = 0; p < study->problem_count; p++) {
        const study_problem *problem = &study->problems[p];
        append_json_text(g_string_append(out, p ? ",[" : "["),
                         problem->hidden ? "" : problem->label);
        append_json_text(g_string_append_c(out, ','), problem->hidden ? "" : problem->family);
        page_append_number(g_string_append_c(out, ','), problem->n, ALL_DIGITS);
        append_json_text(g_string_append_c(out, ','), problem->hidden ? "" : problem->transform);
        g_string_append_c(out, ']');
    }
    const index_list chosen = choose_problems(study, whole->spec, whole->pool);
    g_string_append(out, "],\n\"compared\":[");
    for (size_t i = 0; i < chosen.count; i++) {
        g_string_append_printf(out, "%s%zu", i ? "," : "", chosen.at[i]);
    }
    g_string_append(out, "],\n");
}

/* The words that a command needs to see the same runs, and to group them as the report does. */
static void append_arguments(const analysis_request *request, GString *out) {
    static const char *const kept[][2] = {
        {"problems", "--problems"},     {"skip_problems", "--skip-problems"},
        {"transforms", "--transforms"}, {"skip_transforms", "--skip-transforms"},
        {"replicate", "--replicate"},   {"resample", "--resample"}};
    g_string_append(out, "\"paths\":[");
    for (size_t i = 0; i < request->study->source_count; i++) {
        append_json_text(g_string_append(out, i ? "," : ""),
                         pool_printable(request->study->pool, request->study->sources[i].path));
    }
    g_string_append(out, "],\"flags\":[");
    for (size_t i = 0, count = 0; i < G_N_ELEMENTS(kept); i++) {
        const json_t *value = json_object_get(request->options, kept[i][0]);
        for (size_t k = 0; k < (json_is_number(value) ? 1 : spec_name_count(value)); k++) {
            g_string_append_printf(out, "%s[\"%s\",", count++ ? "," : "", kept[i][1]);
            json_is_number(value) ? page_append_number(out, json_number_value(value), ALL_DIGITS)
                                  : append_json_text(out, spec_name(value, k));
            g_string_append_c(out, ']');
        }
    }
    g_string_append(out, "],\n");
}

static void append_settings(const comparison *whole, GString *out) {
    g_string_append_printf(out, "\"cost\":\"%s\",\"byFamily\":%s,\"gtol\":", cost_name(whole->cost),
                           whole->by_family ? "true" : "false");
    page_append_number(out, spec_number(whole->spec, "gtol", NAN), ALL_DIGITS);
    page_append_number(g_string_append(out, ",\"tau\":"), spec_number(whole->spec, "tau", NAN),
                       ALL_DIGITS);
    g_string_append(out, ",\n");
}

void page_append_data(const analysis_request *request, const comparison *whole, GString *out) {
    const GArray *runs = request_runs(request, "", whole->pool);
    size_t whole_rows = 0;
    const size_t traced = page_append_traces(runs, &whole_rows, out);
    page_append_outcomes(whole, runs, out);
    g_string_append_printf(
        out, "<script type=\"application/json\" id=\"data\">{\"points\":%zu,\"traced\":%zu,\n",
        whole_rows, traced);
    append_arguments(request, out);
    append_settings(whole, out);
    append_methods(whole, out);
    append_problems(whole, out);
    g_string_append(out, "\"runs\":[");
    for (size_t i = 0; i < runs->len; i++) {
        append_run(request->study, g_array_index(runs, study_run *, i),
                   g_string_append(out, i ? ",\n" : "\n"));
    }
    g_string_append(out, "]}</script>");
}
