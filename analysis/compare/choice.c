#include "analysis/compare/choice.h"

#include "analysis/spec/spec.h"

/* Marks what one pattern matches. */
typedef void (*matcher)(const result_study *study, const char *pattern, bool *matched);

static void match_methods(const result_study *study, const char *pattern, bool *matched) {
    for (size_t m = 0; m < study->method_count; m++) {
        matched[m] |= spec_matches(pattern, study->methods[m].name);
    }
}

static void match_problems(const result_study *study, const char *pattern, bool *matched) {
    bool named = false;
    for (size_t p = 0; p < study->problem_count; p++) {
        const study_problem *problem = &study->problems[p];
        if (spec_matches(pattern, problem->name) || spec_matches(pattern, problem->instance) ||
            spec_matches(pattern, problem->label)) {
            matched[p] = named = true;
        }
    }
    for (size_t p = 0; p < study->problem_count && !named; p++) {
        matched[p] |= spec_matches(pattern, study->problems[p].family);
    }
}

/* `barred` starts as the hidden ones, and takes in each one that is skipped or chosen. */
static index_list choose(const result_study *study, matcher match, const json_t *wanted,
                         const json_t *skipped, bool *barred, size_t total, memory_pool *pool) {
    for (size_t i = 0; i < spec_name_count(skipped); i++) {
        match(study, spec_name(skipped, i), barred);
    }
    index_list list = {POOL_ARRAY(pool, size_t, total), 0};
    bool *matched = POOL_ARRAY(pool, bool, total);
    for (size_t i = 0; i < (wanted ? spec_name_count(wanted) : 1); i++) {
        match(study, wanted ? spec_name(wanted, i) : "*", matched);
        for (size_t index = 0; index < total; index++) {
            if (matched[index] && !barred[index]) {
                barred[index] = true;
                list.at[list.count++] = index;
            }
        }
    }
    return list;
}

index_list choose_methods(const result_study *study, const json_t *spec, const char *key,
                          memory_pool *pool) {
    bool *barred = POOL_ARRAY(pool, bool, study->method_count);
    for (size_t m = 0; m < study->method_count; m++) {
        barred[m] = study->methods[m].hidden;
    }
    return choose(study, match_methods, json_object_get(spec, key),
                  json_object_get(spec, "skip_methods"), barred, study->method_count, pool);
}

static bool names_transform(const json_t *list, const char *transform) {
    bool named = false;
    for (size_t i = 0; i < spec_name_count(list) && !named; i++) {
        named = spec_matches_transform(spec_name(list, i), transform);
    }
    return named;
}

index_list choose_problems(const result_study *study, const json_t *spec, memory_pool *pool) {
    const json_t *wanted = json_object_get(spec, "transforms");
    const json_t *skipped = json_object_get(spec, "skip_transforms");
    bool *barred = POOL_ARRAY(pool, bool, study->problem_count);
    for (size_t p = 0; p < study->problem_count; p++) {
        const study_problem *problem = &study->problems[p];
        barred[p] = problem->hidden || names_transform(skipped, problem->transform) ||
                    (wanted && !names_transform(wanted, problem->transform));
    }
    return choose(study, match_problems, json_object_get(spec, "problems"),
                  json_object_get(spec, "skip_problems"), barred, study->problem_count, pool);
}

GArray *list_transforms(const result_study *study, index_list problems, memory_pool *pool) {
    GArray *transforms = pool_list(pool, sizeof(const char *));
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t p = 0; p < problems.count; p++) {
        const char *transform = study->problems[problems.at[p]].transform;
        if (g_hash_table_add(seen, (char *)transform)) {
            g_array_append_val(transforms, transform);
        }
    }
    return transforms;
}

size_t index_position(index_list list, size_t index) {
    size_t position = 0;
    while (position < list.count && list.at[position] != index) {
        position++;
    }
    return position;
}
