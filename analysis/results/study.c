#include "analysis/results/study.h"

#include "support/error.h"
#include "support/names.h"
#include "support/number.h"

#include <gsl/gsl_sort_double.h>
#include <math.h>
#include <string.h>

/* JSON objects serve as maps from text. */
typedef struct {
    result_study *study;
    json_t *clashes; /* names of methods that mean different things in different files */
    json_t *methods, *problems, *originals, *families; /* to indices */
    json_t *seen;                                      /* runs already taken */
    const problem_version *versions; /* by row of the source at hand; NULL if all are 0 */
} study_builder;

/* Only `memory = auto` has bytes. */
static const char *setting_text(const result_source *source, const frame_column *column, size_t row,
                                char digits[NUMBER_TEXT_SIZE]) {
    const double number = frame_number(column, row);
    if (strcmp(column->name, "memory") == 0 && !isnan(source_number(source, "memory_bytes", row))) {
        return "auto";
    }
    return isnan(number) ? frame_text(column, row) : number_format(number, digits);
}

/* Limits that follow n are no mark of a method, and are left out, as is the key `skipped`. */
static const char *settings_at(memory_pool *pool, const result_source *source, size_t row,
                               const char *skipped) {
    GString *text = pool_string(pool);
    for (size_t i = 0; i < source->runs.column_count; i++) {
        const frame_column *column = &source->runs.columns[i];
        char digits[NUMBER_TEXT_SIZE];
        const char *value = setting_text(source, column, row, digits);
        if (*value && source_is_setting(column->name) && !name_equal(column->name, skipped) &&
            strcmp(column->name, "max_iterations") != 0 &&
            strcmp(column->name, "max_evaluations") != 0) {
            g_string_append_printf(text, "%s%s=%s", text->len ? " " : "", column->name, value);
        }
    }
    return text->str;
}

const char *study_other_settings(const study_method *method, const char *key, memory_pool *pool) {
    return settings_at(pool, method->source, method->row, key);
}

/* The options of a Lua plugin are recorded as text. */
double study_setting(const study_method *method, const char *key) {
    const data_frame *runs = &method->source->runs;
    for (size_t i = 0; i < runs->column_count; i++) {
        char digits[NUMBER_TEXT_SIZE];
        double number = NAN;
        if (name_equal(runs->columns[i].name, key) &&
            number_parse(setting_text(method->source, &runs->columns[i], method->row, digits),
                         &number)) {
            return number;
        }
    }
    return NAN;
}

/* Remembers `value` under `key`, and tells whether another value came first. */
static bool disagrees(json_t *first, const char *key, const char *value) {
    const char *earlier = json_string_value(json_object_get(first, key));
    if (!earlier) {
        json_object_set_new(first, key, json_string(value));
    }
    return earlier && strcmp(earlier, value) != 0;
}

static void find_clashes(study_builder *build, const result_source *source, json_t *first) {
    json_t *met = json_object();
    for (size_t row = 0; row < source->runs.rows; row++) {
        const char *name = source_text(source, "method", row);
        char *problem = source_problem_key(source, row);
        char *key = g_strdup_printf("%s\n%s\n%.0f", name, problem, source_replicate(source, row));
        bool clash = disagrees(first, key, source_text(source, "id", row));
        if (!json_object_get(met, name)) {
            json_object_set_new(met, name, json_true());
            clash |= disagrees(first, name, settings_at(build->study->pool, source, row, ""));
        }
        if (clash) {
            json_object_set_new(build->clashes, name, json_true());
        }
        g_free(key);
        g_free(problem);
    }
    json_decref(met);
}

/* The sweep's name if it tells the file from the others, and otherwise its path. */
static const char *source_label(const result_study *study, const result_source *source) {
    const json_t *name = json_object_get(source->attributes, "name");
    bool unique = name != NULL;
    for (size_t i = 0; i < study->source_count && unique; i++) {
        const result_source *other = &study->sources[i];
        unique = other == source || !json_equal(name, json_object_get(other->attributes, "name"));
    }
    if (unique) {
        return json_string_value(name);
    }
    const bool usual = g_str_has_suffix(source->path, "/results.h5");
    return pool_printable(study->pool,
                          usual ? pool_adopt(study->pool, g_path_get_dirname(source->path))
                                : source->path);
}

/* A new key takes the next index. */
static size_t index_of(json_t *indices, const char *key) {
    if (!json_object_get(indices, key)) {
        json_object_set_new(indices, key, json_integer((json_int_t)json_object_size(indices)));
    }
    return (size_t)json_integer_value(json_object_get(indices, key));
}

static size_t take_method(study_builder *build, const result_source *source, size_t row) {
    result_study *study = build->study;
    const char *name = source_text(source, "method", row);
    if (json_object_get(build->clashes, name)) {
        name = pool_printf(study->pool, "%s (%s)", name, source_label(study, source));
    }
    const size_t index = index_of(build->methods, name);
    if (index == study->method_count) {
        study->methods[study->method_count++] = (study_method){
            .name = name,
            .settings = settings_at(study->pool, source, row, ""),
            .source = source,
            .row = row,
            .is_solver = *source_text(source, "solver", row) != '\0',
        };
    }
    return index;
}

static size_t take_problem(study_builder *build, const result_source *source, size_t row) {
    result_study *study = build->study;
    g_autofree char *key = source_problem_key(source, row);
    const problem_version version = build->versions ? build->versions[row] : (problem_version){0};
    g_autofree char *twin_key = g_strdup_printf("%s\n%zu", key, version.number);
    const size_t index = index_of(build->problems, version.number ? twin_key : key);
    if (index < study->problem_count) {
        return index;
    }
    const char *name = source_text(source, "problem", row);
    const char *params = source_text(source, "params", row);
    const char *family = source_text(source, "family", row);
    const char *transform = source_text(source, "transform", row);
    const char *instance = *params ? pool_printf(study->pool, "%s %s", name, params) : name;
    const char *label =
        *transform ? pool_printf(study->pool, "%s [%s]", instance, transform) : instance;
    g_autofree char *original = source_original_key(source, row);
    g_autofree char *twin_original = g_strdup_printf("%s\n%zu", original, version.number);
    const char *owner = version.difference == OTHER_DRAW ? source_text(source, "method", row)
                                                         : source_label(study, source);
    study->problems[study->problem_count++] = (study_problem){
        .name = name,
        .family = *family ? family : name,
        .label = version.number ? pool_printf(study->pool, "%s (%s)", label, owner) : label,
        .instance = instance,
        .transform = *transform ? transform : NO_TRANSFORM,
        .original = index_of(build->originals, twin_original),
        .n = source_number(source, "n", row),
        .family_index = index_of(build->families, *family ? family : name),
        .first_twin = index_of(build->problems, key),
        .difference = version.difference,
    };
    return index;
}

static int compare_numbers(const void *a, const void *b) {
    const double x = *(const double *)a;
    const double y = *(const double *)b;
    return (x > y) - (x < y);
}

static void take_outcome(result_study *study, study_run *run) {
    const double true_f = source_number(run->source, "true_f", run->row);
    study->has_true_f |= !isnan(true_f);
    run->recorded.f = isnan(true_f) ? run->seen_f : true_f;
    run->recorded.solved =
        strcmp(run->status, "converged") == 0 || strcmp(run->status, "at_precision") == 0;
    for (cost_kind kind = 0; kind < COST_KINDS; kind++) {
        const char *limit = cost_limit_name(kind);
        run->recorded.costs[kind] = source_number(run->source, cost_name(kind), run->row);
        run->limits[kind] = limit ? source_number(run->source, limit, run->row) : NAN;
    }
    outcome_complete_counts(&run->recorded);
}

static void take_run(study_builder *build, const result_source *source, size_t row) {
    result_study *study = build->study;
    const double replicate = source_replicate(source, row);
    const double *start = bsearch(&replicate, study->replicates, study->replicate_count,
                                  sizeof replicate, compare_numbers);
    study_run run = {
        .source = source,
        .row = row,
        .id = source_text(source, "id", row),
        .status = source_text(source, "status", row),
        .message = source_text(source, "message", row),
        .method = take_method(build, source, row),
        .problem = take_problem(build, source, row),
        .start = (size_t)(start - study->replicates),
        .gnorm = source_number(source, "gnorm", row),
        .stop_rule = *source_text(source, "stop_rule", row) ? source_text(source, "stop_rule", row)
                                                            : "relative",
        .gtol = source_number(source, "gtol", row),
        .own_preconditioner = source_number(source, "own_preconditioner", row) > 0,
        .seen_f = source_number(source, "f", row),
    };
    take_outcome(study, &run);
    char key[3 * NUMBER_TEXT_SIZE];
    snprintf(key, sizeof key, "%zu %zu %zu", run.method, run.problem, run.start);
    if (index_of(build->seen, key) == study->run_count) {
        study->runs[study->run_count++] = run;
    }
}

static void list_replicates(result_study *study, size_t rows) {
    double *all = study->replicates = POOL_ARRAY(study->pool, double, rows);
    size_t count = 0;
    for (size_t i = 0; i < study->source_count; i++) {
        for (size_t row = 0; row < study->sources[i].runs.rows; row++) {
            all[count++] = source_replicate(&study->sources[i], row);
        }
    }
    gsl_sort(all, 1, count);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || all[i] != all[study->replicate_count - 1]) {
            all[study->replicate_count++] = all[i];
        }
    }
}

/* Two problems can differ in size alone, as when a Lua file was edited between two sweeps. */
static void separate_labels(result_study *study) {
    json_t *repeated = json_object();
    for (size_t p = 0; p < study->problem_count; p++) {
        const char *label = study->problems[p].label;
        json_object_set_new(repeated, label, json_boolean(json_object_get(repeated, label)));
    }
    for (size_t p = 0; p < study->problem_count; p++) {
        study_problem *problem = &study->problems[p];
        if (json_is_true(json_object_get(repeated, problem->label))) {
            problem->label = pool_printf(study->pool, "%s (n=%.0f)", problem->label, problem->n);
        }
    }
    json_decref(repeated);
}

static void gather_runs(result_study *study, size_t rows, bool seeks_twins) {
    study_builder build = {study,         json_object(), json_object(), json_object(),
                           json_object(), json_object(), json_object(), NULL};
    twin_finder *twins = twins_new(study->pool);
    study->runs = POOL_ARRAY(study->pool, study_run, rows);
    study->methods = POOL_ARRAY(study->pool, study_method, rows);
    study->problems = POOL_ARRAY(study->pool, study_problem, rows);
    list_replicates(study, rows);
    json_t *first = json_object();
    for (size_t i = 0; i < study->source_count && study->source_count > 1; i++) {
        find_clashes(&build, &study->sources[i], first);
    }
    for (size_t i = 0; i < study->source_count; i++) {
        build.versions = seeks_twins ? twins_add(twins, &study->sources[i]) : NULL;
        for (size_t row = 0; row < study->sources[i].runs.rows; row++) {
            take_run(&build, &study->sources[i], row);
        }
    }
    separate_labels(study);
    json_t *maps[] = {first,           build.clashes,  build.methods, build.problems,
                      build.originals, build.families, build.seen};
    for (size_t i = 0; i < G_N_ELEMENTS(maps); i++) {
        json_decref(maps[i]);
    }
}

result_study *study_open(const char *const *paths, size_t count, bool compares,
                         secant_error *error) {
    memory_pool *pool = pool_new();
    result_study *study = POOL_ARRAY(pool, result_study, 1);
    study->pool = pool;
    study->sources = POOL_ARRAY(pool, result_source, count);
    size_t rows = 0;
    for (size_t i = 0; i < count; i++) {
        study->source_count++;
        if (source_open(paths[i], pool, &study->sources[i], error) != SECANT_OK) {
            study_close(study);
            return NULL;
        }
        rows += study->sources[i].runs.rows;
    }
    if (rows == 0) {
        error_set(error, SECANT_BAD_INPUT, "%s: the file holds no runs", study->sources[0].path);
        study_close(study);
        return NULL;
    }
    gather_runs(study, rows, compares || count > 1);
    return study;
}

void study_close(result_study *study) {
    if (study) {
        for (size_t i = 0; i < study->source_count; i++) {
            source_close(&study->sources[i]);
        }
        pool_free(study->pool);
    }
}
