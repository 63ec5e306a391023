#include "analysis/results/twins.h"

#include <string.h>

/* Machines and builds round differently. */
static const double SAME_VALUE = 1e-9;

/* JSON objects serve as maps. A problem's `starts` map each replicate to [source, row]. */
struct twin_finder {
    const result_source *sources;
    json_t *versions; /* key → the `starts` of each version */
    json_t *found;    /* by source: key → [number, difference] */
};

typedef struct {
    const result_source *source;
    size_t row;
} run_place;

static size_t whole_at(const json_t *list, size_t index) {
    return (size_t)json_integer_value(json_array_get(list, index));
}

static json_t *pair_of(size_t first, size_t second) {
    return json_pack("[II]", (json_int_t)first, (json_int_t)second);
}

static json_t *member(json_t *object, const char *key, json_t *(*make)(void)) {
    if (!json_object_get(object, key)) {
        json_object_set_new(object, key, make());
    }
    return json_object_get(object, key);
}

static bool ids_differ(run_place a, run_place b, const char *column) {
    const char *first = source_text(a.source, column, a.row);
    const char *second = source_text(b.source, column, b.row);
    return *first && *second && strcmp(first, second) != 0;
}

static bool first_values_differ(run_place a, run_place b) {
    memory_pool *pool = pool_new();
    data_frame first;
    data_frame second;
    source_trace(a.source, source_text(a.source, "id", a.row), pool, &first, NULL);
    source_trace(b.source, source_text(b.source, "id", b.row), pool, &second, NULL);
    static const char *const columns[] = {"f", "gnorm"};
    bool differ = false;
    for (size_t i = 0; i < G_N_ELEMENTS(columns) && first.rows && second.rows; i++) {
        const double x = frame_number(frame_find(&first, columns[i]), 0);
        const double y = frame_number(frame_find(&second, columns[i]), 0);
        differ |= fabs(x - y) > SAME_VALUE * fmax(fabs(x), fabs(y));
    }
    pool_free(pool);
    return differ;
}

static problem_difference compare_starts(const twin_finder *twins, json_t *known, json_t *starts) {
    const char *replicate = NULL;
    json_t *run = NULL;
    json_object_foreach(starts, replicate, run) {
        const json_t *other = json_object_get(known, replicate);
        if (!other) {
            continue;
        }
        const run_place a = {&twins->sources[whole_at(run, 0)], whole_at(run, 1)};
        const run_place b = {&twins->sources[whole_at(other, 0)], whole_at(other, 1)};
        if (ids_differ(a, b, "problem_id")) {
            return OTHER_CONTENT;
        }
        if (ids_differ(a, b, "start_id")) {
            return OTHER_START;
        }
        if (first_values_differ(a, b)) {
            return OTHER_VALUES;
        }
    }
    return SAME_PROBLEM;
}

/* Key → starts. A run that died before its first evaluation may not have read its data. */
static json_t *list_starts(const result_source *source, size_t index) {
    json_t *problems = json_object();
    for (size_t row = 0; row < source->runs.rows; row++) {
        g_autofree char *key = source_problem_key(source, row);
        g_autofree char *replicate = g_strdup_printf("%.0f", source_replicate(source, row));
        json_t *starts = member(problems, key, json_object);
        if (source_number(source, "evaluations", row) > 0 && !json_object_get(starts, replicate)) {
            json_object_set_new(starts, replicate, pair_of(index, row));
        }
    }
    return problems;
}

/* Returns [number, difference]. */
static json_t *join_version(const twin_finder *twins, json_t *versions, json_t *starts) {
    problem_difference from_first = SAME_PROBLEM;
    size_t number = 0;
    for (; number < json_array_size(versions); number++) {
        const problem_difference difference =
            compare_starts(twins, json_array_get(versions, number), starts);
        from_first = number == 0 ? difference : from_first;
        if (difference == SAME_PROBLEM) {
            break;
        }
    }
    if (number == json_array_size(versions)) {
        json_array_append_new(versions, json_object());
    }
    json_object_update_missing(json_array_get(versions, number), starts);
    return pair_of(number, from_first);
}

twin_finder *twins_new(const result_source *sources, size_t count, memory_pool *pool) {
    twin_finder *twins = POOL_ARRAY(pool, twin_finder, 1);
    *twins = (twin_finder){sources, pool_json(pool, json_object()), pool_json(pool, json_array())};
    for (size_t i = 0; i < count && count > 1; i++) {
        json_auto_t *problems = list_starts(&sources[i], i);
        json_t *found = json_object();
        const char *key = NULL;
        json_t *starts = NULL;
        json_object_foreach(problems, key, starts) {
            json_t *versions = member(twins->versions, key, json_array);
            json_object_set_new(found, key, join_version(twins, versions, starts));
        }
        json_array_append_new(twins->found, found);
    }
    return twins;
}

problem_version twins_version(const twin_finder *twins, const result_source *source,
                              const char *key) {
    const json_t *found =
        json_object_get(json_array_get(twins->found, (size_t)(source - twins->sources)), key);
    return (problem_version){whole_at(found, 0), (problem_difference)whole_at(found, 1)};
}
