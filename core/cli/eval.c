#include "cli/command.h"
#include "cli/output.h"
#include "cli/plugin_flags.h"
#include "single/problem.h"
#include "support/number.h"
#include "trace/record.h"

#include <stdlib.h>

typedef struct {
    open_problem problem;
    double f, *g;
} evaluation;

static secant_code evaluate(evaluation *at, const arguments *given, secant_registry *registry,
                            secant_error *error) {
    const secant_request request = problem_request(given);
    if (problem_open(&at->problem, registry, &request, given->point, error)) {
        return error->code;
    }
    secant_context *context = at->problem.context;
    at->g = problem_vector(context, error);
    if (!at->g) {
        return error->code;
    }
    at->f = context->plugin->evaluate(context, at->problem.x, at->g);
    return problem_failure(context, error);
}

static json_t *vector_json(const double *vector, size_t n) {
    json_t *list = json_array();
    for (size_t i = 0; i < n; i++) {
        json_array_append_new(list, record_json_real(vector[i]));
    }
    return list;
}

static void print_json(const evaluation *at, const char *name) {
    const size_t n = at->problem.context->n;
    output_json(json_pack("{so sI so so so}", "problem", record_json_text(name), "n", (json_int_t)n,
                          "x", vector_json(at->problem.x, n), "f", record_json_real(at->f), "g",
                          vector_json(at->g, n)));
}

static void print_text(const evaluation *at, const char *name) {
    const size_t n = at->problem.context->n;
    char first[NUMBER_TEXT_SIZE];
    char second[NUMBER_TEXT_SIZE];
    printf("problem  %s\nn        %zu\nf        %s\n\n", name, n, number_format(at->f, first));
    printf("%-8s %-24s %s\n", "i", "x", "g");
    for (size_t i = 0; i < n; i++) {
        printf("%-8zu %-24s %s\n", i + 1, number_format(at->problem.x[i], first),
               number_format(at->g[i], second));
    }
}

static int act(const arguments *given, secant_registry *registry) {
    evaluation at = {0};
    secant_error error;
    const int saved = output_divert();
    const secant_code code = evaluate(&at, given, registry, &error);
    output_restore(saved);
    if (!code) {
        g_autofree char *name = record_problem_name(at.problem.context);
        (given->json ? print_json : print_text)(&at, name);
    }
    free(at.g);
    problem_close(&at.problem);
    return code ? cli_fail(&error) : EXIT_DONE;
}

int eval_command(int argc, char **argv) {
    static const struct argp_option flags[] = {
        {"point", FLAG_POINT, "FILE", 0, "Evaluate at this point: text, CSV or .npy", 0},
        PARAM_FLAG,
        JSON_FLAG,
        PLUGIN_PATH_FLAG,
        {0}};
    static const command_form form = {
        flags,
        "PROBLEM",
        "Print n, x, f and g at the problem's start point, or at another.\v"
        "PROBLEM is a name from 'secant list problem', or the path of a .SIF, .lua, .py, .csv or "
        ".so file.",
        1,
        1,
        act};
    return arguments_run(&form, argc, argv);
}
