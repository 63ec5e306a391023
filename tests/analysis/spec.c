#include "analysis/spec/spec.h"

#include <criterion/criterion.h>
#include <glib.h>

/* Single quotes stand for double ones. */
static secant_code check(const char *report, secant_error *error) {
    static const char *const methods[] = {"paper", "MSS m=5"};
    static const char *const problems[] = {"COSINE"};
    static const char *const settings[] = {"memory", "gtol", NULL};
    char *json = g_strdelimit(g_strdup(report), "'", '"');
    const secant_code code = analysis_check_report(
        json, &(analysis_names){methods, 2, problems, 1, settings, NULL, 0}, error);
    g_free(json);
    return code;
}

Test(spec, takes_patterns_any_case_and_empty_lua_tables) {
    secant_error error = {SECANT_OK, ""};
    cr_assert_eq(check("{'baseline': 'PAPER', 'figures': [], 'labels': [], 'tables': [{'name': 't',"
                       "'methods': ['mss *'], 'problems': 'cosine N=10', 'print': false}]}",
                       &error),
                 SECANT_OK, "%s", error.message);
}

Test(spec, names_the_key_at_fault) {
    static const char *const cases[][2] = {
        {"{'figure': []}", "report: unknown key 'figure'; the nearest is 'figures'"},
        {"{'baseline': 'papr'}", "report.baseline: unknown method 'papr'; the nearest is 'paper'"},
        {"{'problems': ['COSIN']}", "report.problems: unknown problem 'COSIN'"},
        {"{'gtol': 0}", "report.gtol: expected a number above 0"},
        {"{'seed': 1.5}", "report.seed: expected a whole number"},
        {"{'tables': [{'kind': 'totals'}]}", "report.tables[1]: expected a `name`"},
        {"{'tables': [{'name': '../t'}]}", "report.tables[1].name: expected a file name"},
        {"{'tables': [{'name': 'a'}, {'name': 'A'}]}", "report.tables[2]: the name 'A' is taken"},
        {"{'tables': [{'name': 'a', 'print': 0}]}", "report.tables[1].print: expected true or"},
        {"{'figures': [{'setting': 'memry'}]}",
         "report.figures[1].setting: unknown setting 'memry'"},
        {"{'math': true, 'tables': [{'title': '$x^$'}]}", "report.tables[1].title: in the formula"},
        {"{'math': true, 'labels': {'paper': '5$'}}", "report.labels[\"paper\"]: in the formula"},
        {"{'figures': [{'max_factor': 1}]}",
         "report.figures[1].max_factor: expected a number above"},
        {"{'figures': [{'name': 'a', 'kind': 'pie'}]}", "report.figures[1].kind: unknown value"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        secant_error error;
        cr_assert_eq(check(cases[i][0], &error), SECANT_BAD_INPUT, "%s", cases[i][0]);
        cr_assert(g_str_has_prefix(error.message, cases[i][1]), "%s", error.message);
    }
}

Test(spec, a_star_stands_for_any_text) {
    cr_assert(spec_matches("l-* m=3", "L-SR1 m=5 m=3"));
    cr_assert(spec_matches("*", ""));
    cr_assert_not(spec_matches("l-* m=3", "L-SR1 m=30"));
    cr_assert_not(spec_matches("COSINE", "SCOSINE"));
}
