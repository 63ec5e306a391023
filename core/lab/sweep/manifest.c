#include "sweep/manifest.h"

#include "support/error.h"
#include "support/number.h"
#include "trace/record.h"
#include "trace/replace.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum { MANIFEST_VERSION = 1 };

static bool put_line(FILE *file, json_t *line) {
    g_autofree char *text = json_dumps(line, JSON_COMPACT);
    json_decref(line);
    return text && fprintf(file, "%s\n", text) >= 0;
}

static json_t *sweep_line(const sweep_config *config) {
    return json_pack("{si si si sI sI sf sf sf sO sO sb ss sO*}", "version", MANIFEST_VERSION,
                     "problems", (int)config->problems->len, "methods", (int)config->methods->len,
                     "replicates", (json_int_t)config->replicates, "seed", (json_int_t)config->seed,
                     "perturbation", config->perturbation, "memory_limit", config->memory_limit,
                     "idle_limit", config->idle_limit, "attributes", config->attributes, "inputs",
                     config->inputs, "keep_x", config->keep_x, "keep_iterations",
                     config->keep_iterations, "origin", config->origin);
}

static json_t *problem_line(const config_problem *problem) {
    char text[DIGEST_TEXT_SIZE];
    char content[DIGEST_TEXT_SIZE];
    return json_pack("[sooosbs]", digest_format(problem->digest, text),
                     record_json_text(problem->name), record_json_text(problem->params),
                     record_json_text(problem->family), digest_format(problem->content, content),
                     problem->family_is_given, problem->transform_text);
}

/* Numbers go as text, since JSON has no infinity. */
static json_t *method_line(const config_method *method) {
    json_t *values = json_array();
    for (size_t i = 0; i < method->values->len; i++) {
        const secant_value *value = &g_array_index(method->values, secant_value, i);
        char number[NUMBER_TEXT_SIZE];
        json_array_append_new(
            values, json_pack("[oiso]", record_json_text(value->key), (int)value->type,
                              number_format(value->number, number), record_json_text(value->text)));
    }
    char text[DIGEST_TEXT_SIZE];
    return json_pack("[soo]", digest_format(method->digest, text), record_json_text(method->name),
                     values);
}

static secant_code write_lines(const char *path, const void *content, secant_error *error) {
    const sweep_config *config = content;
    FILE *file = fopen(path, "we");
    bool written = file && put_line(file, sweep_line(config));
    for (size_t i = 0; written && i < config->problems->len; i++) {
        written = put_line(file, problem_line(config_problem_at(config, i)));
    }
    for (size_t i = 0; written && i < config->methods->len; i++) {
        written = put_line(file, method_line(config_method_at(config, i)));
    }
    written = file && fclose(file) == 0 && written;
    return written ? SECANT_OK : error_set(error, SECANT_FAILED, "%s", strerror(errno));
}

secant_code manifest_write(const char *path, const sweep_config *config, secant_error *error) {
    return replace_file(path, write_lines, config, error);
}

static json_t *next_line(FILE *file) { return json_loadf(file, JSON_DISABLE_EOF_CHECK, NULL); }

static bool read_problem(FILE *file, sweep_config *config) {
    json_auto_t *line = next_line(file);
    const char *text = NULL;
    config_problem problem = {0};
    if (json_unpack(line, "[ssss]", &text, &problem.name, &problem.params, &problem.family) ||
        !digest_parse(text, &problem.digest)) {
        return false;
    }
    /* Older plans end before these three. */
    const char *content = json_string_value(json_array_get(line, 4));
    digest_parse(content ? content : "", &problem.content);
    problem.family_is_given = json_is_true(json_array_get(line, 5));
    const char *transform = json_string_value(json_array_get(line, 6));
    problem.transform_text = config_keep(config, transform ? transform : "");
    problem.name = config_keep(config, problem.name);
    problem.params = config_keep(config, problem.params);
    problem.family = config_keep(config, problem.family);
    g_array_append_val(config->problems, problem);
    return true;
}

static bool read_value(json_t *item, sweep_config *config, GArray *values) {
    secant_value value = {0};
    int type = 0;
    const char *number = NULL;
    if (json_unpack(item, "[siss]", &value.key, &type, &number, &value.text) ||
        !number_parse(number, &value.number)) {
        return false;
    }
    value.type = (secant_type)type;
    value.key = config_keep(config, value.key);
    value.text = config_keep(config, value.text);
    g_array_append_val(values, value);
    return true;
}

static bool read_method(FILE *file, sweep_config *config) {
    json_auto_t *line = next_line(file);
    const char *text = NULL;
    json_t *values = NULL;
    config_method method = {0};
    if (json_unpack(line, "[sso]", &text, &method.name, &values) ||
        !digest_parse(text, &method.digest)) {
        return false;
    }
    method.name = config_keep(config, method.name);
    method.values = g_array_new(false, false, sizeof(secant_value));
    g_array_append_val(config->methods, method);
    bool whole = true;
    for (size_t i = 0; whole && i < json_array_size(values); i++) {
        whole = read_value(json_array_get(values, i), config, method.values);
    }
    return whole;
}

static bool read_lines(FILE *file, sweep_config *config) {
    json_auto_t *line = next_line(file);
    int version = 0;
    int problems = 0;
    int methods = 0;
    int replicates = 0;
    json_int_t seed = 0;
    bool whole =
        json_unpack(line, "{si si si si sI sF sF sF sO}", "version", &version, "problems",
                    &problems, "methods", &methods, "replicates", &replicates, "seed", &seed,
                    "perturbation", &config->perturbation, "memory_limit", &config->memory_limit,
                    "idle_limit", &config->idle_limit, "attributes", &config->attributes) == 0 &&
        version == MANIFEST_VERSION && problems > 0 && methods > 0 && replicates > 0 &&
        (double)problems * methods * replicates <= CONFIG_MAX_RUNS;
    config->replicates = (size_t)replicates;
    config->seed = (uint64_t)seed;
    config->keep_x = json_is_true(json_object_get(line, "keep_x"));
    const char *keeping = json_string_value(json_object_get(line, "keep_iterations"));
    config->keep_iterations = config_keep(config, keeping ? keeping : "");
    config->origin = json_incref(json_object_get(line, "origin"));
    json_object_update(config->inputs, json_object_get(line, "inputs"));
    for (int i = 0; whole && i < problems; i++) {
        whole = read_problem(file, config);
    }
    for (int i = 0; whole && i < methods; i++) {
        whole = read_method(file, config);
    }
    return whole;
}

sweep_config *manifest_read(const char *path, secant_error *error) {
    FILE *file = fopen(path, "re");
    if (!file) {
        error_set(error, SECANT_BAD_INPUT, "%s: cannot read it: %s; is this a sweep's folder?",
                  path, strerror(errno));
        return NULL;
    }
    sweep_config *config = config_create();
    if (!read_lines(file, config)) {
        error_set(error, SECANT_BAD_INPUT,
                  "%s: is damaged, or from another version; `secant run` writes it anew", path);
        g_clear_pointer(&config, config_destroy);
    }
    fclose(file);
    return config;
}
