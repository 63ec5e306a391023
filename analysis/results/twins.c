#include "analysis/results/twins.h"

#include <string.h>

/* Machines and builds round differently. */
static const double SAME_VALUE = 1e-9;

typedef struct {
    const result_source *source;
    size_t row;
    start_values values;
} known_start;

/* JSON objects serve as maps. A problem's `starts` map each replicate to an index in `known`. */
struct twin_finder {
    memory_pool *pool;
    GArray *known;    /* of known_start */
    json_t *versions; /* a problem's key → the `starts` of each version */
};

twin_finder *twins_new(memory_pool *pool) {
    twin_finder *twins = POOL_ARRAY(pool, twin_finder, 1);
    *twins =
        (twin_finder){pool, pool_list(pool, sizeof(known_start)), pool_json(pool, json_object())};
    return twins;
}

static json_t *member(json_t *object, const char *key, json_t *(*make)(void)) {
    if (!json_object_get(object, key)) {
        json_object_set_new(object, key, make());
    }
    return json_object_get(object, key);
}

static bool ids_differ(const known_start *a, const known_start *b, const char *column) {
    const char *first = source_text(a->source, column, a->row);
    const char *second = source_text(b->source, column, b->row);
    return *first && *second && strcmp(first, second) != 0;
}

static bool values_differ(double x, double y) {
    return fabs(x - y) > SAME_VALUE * fmax(fabs(x), fabs(y));
}

/* Runs that drew other noise are still on one problem. */
static bool starts_differ(const start_values *a, const start_values *b) {
    if (!isnan(a->true_f) && !isnan(b->true_f)) {
        return values_differ(a->true_f, b->true_f);
    }
    return values_differ(a->f, b->f) || values_differ(a->gnorm, b->gnorm);
}

/* Within one sweep, problem_id differs only if one run went further, and so read more files. */
static problem_difference difference_of(const known_start *a, const known_start *b) {
    const bool differ = starts_differ(&a->values, &b->values);
    if (a->source == b->source) {
        return differ || ids_differ(a, b, "start_id") ? OTHER_DRAW : SAME_PROBLEM;
    }
    if (ids_differ(a, b, "problem_id")) {
        return OTHER_CONTENT;
    }
    return ids_differ(a, b, "start_id") ? OTHER_START : differ ? OTHER_VALUES : SAME_PROBLEM;
}

static const known_start *known_at(const twin_finder *twins, const json_t *index) {
    return &g_array_index(twins->known, known_start, (size_t)json_integer_value(index));
}

static problem_difference compare_starts(const twin_finder *twins, json_t *version,
                                         json_t *starts) {
    const char *replicate = NULL;
    json_t *run = NULL;
    json_object_foreach(starts, replicate, run) {
        const json_t *other = json_object_get(version, replicate);
        const problem_difference difference =
            other ? difference_of(known_at(twins, run), known_at(twins, other)) : SAME_PROBLEM;
        if (difference != SAME_PROBLEM) {
            return difference;
        }
    }
    return SAME_PROBLEM;
}

/* A run that died before its first evaluation may not have read its data. */
static json_t *list_starts(twin_finder *twins, const result_source *source, const json_t *rows) {
    json_t *starts = json_object();
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const size_t row = (size_t)json_integer_value(json_array_get(rows, i));
        if (source_number(source, "evaluations", row) > 0) {
            g_autofree char *replicate = g_strdup_printf("%.0f", source_replicate(source, row));
            const known_start start = {source, row, source_start_values(source, row)};
            json_object_set_new(starts, replicate, json_integer(twins->known->len));
            g_array_append_val(twins->known, start);
        }
    }
    return starts;
}

static problem_version join_version(const twin_finder *twins, json_t *versions, json_t *starts) {
    problem_version found = {0, SAME_PROBLEM};
    for (; found.number < json_array_size(versions); found.number++) {
        const problem_difference difference =
            compare_starts(twins, json_array_get(versions, found.number), starts);
        found.difference = found.number == 0 ? difference : found.difference;
        if (difference == SAME_PROBLEM) {
            break;
        }
    }
    if (found.number == json_array_size(versions)) {
        json_array_append_new(versions, json_object());
    }
    json_object_update(json_array_get(versions, found.number), starts);
    return found;
}

/* A problem's key → a method's name → its rows. */
static json_t *group_rows(const result_source *source) {
    json_t *problems = json_object();
    for (size_t row = 0; row < source->runs.rows; row++) {
        g_autofree char *key = source_problem_key(source, row);
        json_t *methods = member(problems, key, json_object);
        json_array_append_new(member(methods, source_text(source, "method", row), json_array),
                              json_integer((json_int_t)row));
    }
    return problems;
}

const problem_version *twins_add(twin_finder *twins, const result_source *source) {
    problem_version *found = POOL_ARRAY(twins->pool, problem_version, source->runs.rows);
    json_auto_t *problems = group_rows(source);
    const char *key = NULL;
    json_t *methods = NULL;
    json_object_foreach(problems, key, methods) {
        json_t *versions = member(twins->versions, key, json_array);
        for (void *at = json_object_iter(methods); at; at = json_object_iter_next(methods, at)) {
            const json_t *rows = json_object_iter_value(at);
            json_auto_t *starts = list_starts(twins, source, rows);
            const problem_version version = join_version(twins, versions, starts);
            for (size_t i = 0; i < json_array_size(rows); i++) {
                found[json_integer_value(json_array_get(rows, i))] = version;
            }
        }
    }
    return found;
}
