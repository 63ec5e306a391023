#include "trace/record.h"

#include "support/box.h"
#include "support/names.h"
#include "trace/sif_family.h"
#include "transform/transform.h"

#include <math.h>
#include <string.h>

typedef struct {
    run_record record;
    char *problem, *params, *method;
    char family[FAMILY_SIZE];
    GArray *settings;
} owned_record;

char *record_problem_name(const secant_context *problem) {
    if (!problem->source) {
        return g_strdup(problem->plugin->name);
    }
    char *name = g_path_get_basename(problem->source);
    char *dot = strrchr(name, '.');
    if (dot && dot != name) {
        *dot = '\0';
    }
    return name;
}

static const char *declared_spelling(const secant_plugin *plugin, const char *name) {
    for (const secant_option *option = plugin->options; option && option->name; option++) {
        if (name_equal(option->name, name)) {
            return option->name;
        }
    }
    return name;
}

static int compare_texts(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

char *record_params(const secant_context *problem, const secant_setting *params, size_t count) {
    char **parts = g_new0(char *, count + 1);
    for (size_t i = 0; i < count; i++) {
        parts[i] = g_strconcat(declared_spelling(problem->plugin, params[i].name), "=",
                               params[i].value, NULL);
    }
    qsort(parts, count, sizeof *parts, compare_texts);
    char *text = g_strjoinv(" ", parts);
    g_strfreev(parts);
    return text;
}

char *record_family(const secant_context *problem, const secant_setting *params, size_t count) {
    if (problem->plugin->family) {
        return g_strdup(problem->plugin->family);
    }
    g_autofree char *name = record_problem_name(problem);
    if (problem->source && name_has_extension(problem->source, "sif")) {
        return sif_family(name);
    }
    g_autoptr(GPtrArray) files = g_ptr_array_new();
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < problem->extra_count; k++) {
            const secant_setting *given = &problem->extra[k];
            if (g_str_equal(given->name, params[i].name) &&
                identity_is_data(problem->plugin, given->value)) {
                g_ptr_array_add(files, (char *)params[i].value);
            }
        }
    }
    g_ptr_array_sort(files, compare_texts);
    g_ptr_array_insert(files, 0, name);
    g_ptr_array_add(files, NULL);
    return g_strjoinv(" ", (char **)files->pdata);
}

const char *record_run_family(const char *name, const char *usual, const char *own,
                              const char *inputs, char family[FAMILY_SIZE]) {
    const bool has_own = own && *own;
    g_autoptr(GString) text = g_string_new(has_own ? own : usual);
    if (!has_own && g_str_equal(name, usual)) {
        inputs_name_data(inputs, text);
    }
    g_strlcpy(family, text->str, FAMILY_SIZE);
    return family;
}

char *record_label(const char *name, const char *params, const char *transform) {
    return g_strconcat(name, *params ? " " : "", params, *transform ? " [" : "", transform,
                       *transform ? "]" : "", NULL);
}

void record_set_ids(run_record *record, digest planned, digest content, digest start,
                    const char *inputs) {
    digest_format(planned + inputs_digest(inputs), record->id);
    *record->problem_id = *record->start_id = '\0';
    if (content) {
        digest_format(inputs_problem_id(content, inputs), record->problem_id);
    }
    if (start) {
        digest_format(start, record->start_id);
    }
}

GArray *record_settings(const secant_method *method) {
    GArray *settings = g_array_new(false, false, sizeof(secant_value));
    const secant_value *value = NULL;
    for (size_t i = 0; (value = secant_method_value(method, i)); i++) {
        g_array_append_vals(settings, value, 1);
    }
    return settings;
}

run_limits record_limits(const secant_method *method, const secant_context *problem) {
    const size_t n = problem->n;
    const box bounds = box_of(problem);
    return (run_limits){secant_method_limit(method, "max_iterations", n),
                        secant_method_limit(method, "max_evaluations", n),
                        (double)secant_method_memory(method, n, box_exists(&bounds))};
}

secant_value record_setting(const run_record *record, size_t index) {
    secant_value value = g_array_index(record->settings, secant_value, index);
    if (strcmp(value.key, "max_iterations") == 0) {
        value.type = SECANT_INTEGER;
        value.number = record->limits.iterations;
    } else if (strcmp(value.key, "max_evaluations") == 0) {
        value.type = SECANT_INTEGER;
        value.number = record->limits.evaluations;
    } else if (strcmp(value.key, "memory") == 0 && value.type == SECANT_TEXT) {
        value.type = SECANT_INTEGER;
        value.number = record->limits.memory;
    }
    return value;
}

run_record *record_create(const single_facts *run, const secant_result *result,
                          secant_error *error) {
    const secant_context *problem = run->problem;
    problem_digests of_problem;
    digest of_method = 0;
    if (identity_problem(run->files, problem, &of_problem, error) ||
        identity_method(run->files, run->method, &of_method, error)) {
        return NULL;
    }
    g_autofree char *family = record_family(problem, run->params, run->param_count);
    owned_record *owned = g_new(owned_record, 1);
    owned->problem = record_problem_name(problem);
    owned->params = record_params(problem, run->params, run->param_count);
    owned->method = g_strdup(run->method_name);
    owned->settings = record_settings(run->method);
    owned->record = (run_record){
        .problem = owned->problem,
        .params = owned->params,
        .transform = run->transform,
        .family =
            record_run_family(owned->problem, family, problem->family, run->inputs, owned->family),
        .method = owned->method,
        .n = (int64_t)problem->n,
        .result = *result,
        .true_f = run->true_f,
        .own_preconditioner = run->own_preconditioner,
        .limits = record_limits(run->method, problem),
        .settings = owned->settings,
    };
    const digest started =
        run->start_is_given ? digest_word(of_problem.build, run->start) : of_problem.build;
    record_set_ids(&owned->record,
                   identity_run(transform_digest(started, run->transform), of_method, 0),
                   transform_digest(of_problem.content, run->transform), run->start, run->inputs);
    return &owned->record;
}

void record_destroy(run_record *record) {
    owned_record *owned = (owned_record *)record;
    if (owned) {
        g_free(owned->problem);
        g_free(owned->params);
        g_free(owned->method);
        g_array_unref(owned->settings);
        g_free(owned);
    }
}

json_t *record_json_text(const char *text) {
    char *valid = g_utf8_make_valid(text, -1);
    json_t *string = json_string(valid);
    g_free(valid);
    return string;
}

json_t *record_json_real(double number) {
    return isfinite(number) ? json_real(number) : json_null();
}

static json_t *setting_json(const secant_value *value) {
    if (setting_is_text(value->type)) {
        return record_json_text(value->text);
    }
    if (value->type == SECANT_BOOLEAN) {
        return json_boolean(value->number != 0);
    }
    const bool whole = value->type == SECANT_INTEGER && fabs(value->number) < 0x1p63;
    return whole ? json_integer((json_int_t)value->number) : record_json_real(value->number);
}

json_t *record_json(const run_record *record) {
    const secant_result *result = &record->result;
    json_t *object = json_object();
    json_object_set_new(object, "id", json_string(record->id));
    json_object_set_new(object, "problem", record_json_text(record->problem));
    json_object_set_new(object, "params", record_json_text(record->params));
    json_object_set_new(object, "family", record_json_text(record->family));
    json_object_set_new(object, "n", json_integer(record->n));
    json_object_set_new(object, "method", record_json_text(record->method));
    json_object_set_new(object, "replicate", json_integer(record->replicate));
    json_object_set_new(object, "status", json_string(secant_status_name(result->status)));
    json_object_set_new(object, "message", record_json_text(result->message));
    json_object_set_new(object, "iterations", json_integer(result->iterations));
    json_object_set_new(object, "evaluations", json_integer(result->evaluations));
    json_object_set_new(object, "f", record_json_real(result->f));
    json_object_set_new(object, "gnorm", record_json_real(result->gnorm));
    json_object_set_new(object, "seconds", record_json_real(result->seconds));
    json_object_set_new(object, "solver_seconds", record_json_real(result->solver_seconds));
    json_object_set_new(object, "problem_id", json_string(record->problem_id));
    json_object_set_new(object, "start_id", json_string(record->start_id));
    json_object_set_new(object, "values", json_integer(result->values));
    json_object_set_new(object, "gradients", json_integer(result->gradients));
    json_object_set_new(object, "products", json_integer(result->products));
    json_object_set_new(object, "true_f", record_json_real(record->true_f));
    json_object_set_new(object, "transform", record_json_text(record->transform));
    json_object_set_new(object, "solves", json_integer(result->solves));
    json_object_set_new(object, "jacobians", json_integer(result->jacobians));
    json_object_set_new(object, "preconditioner_seconds",
                        record_json_real(record_preconditioner_seconds(result)));
    json_object_set_new(object, "own_preconditioner", json_boolean(record->own_preconditioner));
    for (size_t i = 0; i < record->settings->len; i++) {
        const secant_value value = record_setting(record, i);
        json_object_set_new(object, value.key, setting_json(&value));
    }
    return object;
}
