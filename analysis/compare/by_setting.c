#include "analysis/compare/by_setting.h"

#include "analysis/compare/verdict.h"
#include "analysis/compare/words.h"
#include "analysis/spec/spec.h"
#include "analysis/text/label.h"

#include <string.h>

/* Methods with the same `others`, which are all their other settings. */
typedef struct {
    const char *others;
    GArray *points;
} method_group;

static setting_point *point_at(const GArray *points, double value) {
    for (guint i = 0; i < points->len; i++) {
        if (g_array_index(points, setting_point, i).value == value) {
            return &g_array_index(points, setting_point, i);
        }
    }
    return NULL;
}

/* A second method with the same settings, as from another file, starts another group. */
static void join_group(const comparison *compared, const char *key, const contender *method,
                       GArray *groups) {
    const study_method *own = &compared->study->methods[method->index];
    const setting_point point = {.value = study_setting(own, key), .method = method};
    const char *others = study_other_settings(own, key, compared->pool);
    if (!isfinite(point.value)) {
        return;
    }
    for (guint i = 0; i < groups->len; i++) {
        const method_group *group = &g_array_index(groups, method_group, i);
        if (g_str_equal(group->others, others) && !point_at(group->points, point.value)) {
            g_array_append_val(group->points, point);
            return;
        }
    }
    const method_group group = {others, pool_list(compared->pool, sizeof(setting_point))};
    g_array_append_val(group.points, point);
    g_array_append_val(groups, group);
}

/* The words that all the texts have: "MSS" for "MSS m=3" and "MSS m=5". */
static const char *shared_words(const char *const *texts, size_t count, memory_pool *pool) {
    g_auto(GStrv) words = g_strsplit(texts[0], " ", -1);
    GString *shared = pool_string(pool);
    for (char **word = words; *word; word++) {
        bool everywhere = true;
        for (size_t i = 1; i < count; i++) {
            g_auto(GStrv) others = g_strsplit(texts[i], " ", -1);
            everywhere &= g_strv_contains((const char *const *)others, *word) != 0;
        }
        if (everywhere) {
            g_string_append_printf(shared, "%s%s", shared->len ? " " : "", *word);
        }
    }
    return g_string_truncate(shared, shared->len - (g_str_has_suffix(shared->str, ",") ? 1 : 0))
        ->str;
}

/* What their labels share; failing that their names; failing that the first label. */
static const char *line_label(const comparison *compared, const GArray *points) {
    const char **labels = POOL_ARRAY(compared->pool, const char *, points->len);
    const char **names = POOL_ARRAY(compared->pool, const char *, points->len);
    for (guint i = 0; i < points->len; i++) {
        const contender *method = g_array_index(points, setting_point, i).method;
        labels[i] = method->label;
        names[i] = pool_printable(compared->pool, compared->study->methods[method->index].name);
    }
    const char *of_labels = shared_words(labels, points->len, compared->pool);
    const char *of_names = shared_words(names, points->len, compared->pool);
    return *of_labels && label_is_whole(of_labels) ? of_labels : *of_names ? of_names : labels[0];
}

static int compare_points(const void *first, const void *second) {
    const double a = ((const setting_point *)first)->value;
    const double b = ((const setting_point *)second)->value;
    return (a > b) - (a < b);
}

/* The baseline's comes first, if it has the setting. */
static GArray *list_groups(const comparison *compared, const char *key) {
    GArray *groups = pool_list(compared->pool, sizeof(method_group));
    join_group(compared, key, &compared->baseline, groups);
    for (size_t m = 0; m < compared->method_count; m++) {
        if (!comparison_is_baseline(compared, &compared->methods[m])) {
            join_group(compared, key, &compared->methods[m], groups);
        }
    }
    return groups;
}

/* The baseline at each value; NULL if it was not swept. */
static const GArray *find_partners(const comparison *compared, const GArray *groups) {
    const GArray *points = groups->len ? g_array_index(groups, method_group, 0).points : NULL;
    const bool is_swept = points && points->len > 1 &&
                          g_array_index(points, setting_point, 0).method == &compared->baseline;
    return is_swept ? points : NULL;
}

/* Keeps the points that have a partner, and lists their pairs in the same order. */
static GArray *list_lines(const comparison *compared, const GArray *groups, const GArray *partners,
                          GArray *pairs) {
    GArray *lines = pool_list(compared->pool, sizeof(setting_line));
    for (guint i = 0; i < groups->len; i++) {
        GArray *points = g_array_index(groups, method_group, i).points;
        const setting_line line = {line_label(compared, points),
                                   pool_list(compared->pool, sizeof(setting_point))};
        g_array_sort(points, compare_points);
        for (guint k = 0; k < points->len; k++) {
            const setting_point *point = &g_array_index(points, setting_point, k);
            const setting_point *partner = partners ? point_at(partners, point->value) : NULL;
            const method_pair pair = {compared, point->method,
                                      .baseline = partner ? partner->method : &compared->baseline};
            if (partner || !partners) {
                g_array_append_val(line.points, *point);
                g_array_append_val(pairs, pair);
            }
        }
        g_array_append_vals(lines, &line, line.points->len > 0);
    }
    return lines;
}

/* Returns what a caption says of the verdicts. */
static const char *test_points(const comparison *compared, const GArray *lines, GArray *list) {
    method_pair *pairs = (method_pair *)(void *)list->data;
    const size_t tests = test_pairs(pairs, list->len);
    bool too_few = false;
    for (guint i = 0; i < lines->len; i++) {
        const GArray *points = g_array_index(lines, setting_line, i).points;
        for (guint k = 0; k < points->len; k++, pairs++) {
            g_array_index(points, setting_point, k).found = pairs->found;
            too_few |= pairs->found.verdict == HAS_TOO_FEW;
        }
    }
    return verdict_words(tests, too_few, compared->pool);
}

static size_t count_left_out(const comparison *compared, const GArray *pairs) {
    size_t left_out = 0;
    for (size_t m = 0; m < compared->method_count; m++) {
        bool is_shown = comparison_is_baseline(compared, &compared->methods[m]);
        for (guint i = 0; i < pairs->len; i++) {
            is_shown |= g_array_index(pairs, method_pair, i).method == &compared->methods[m];
        }
        left_out += is_shown ? 0 : 1;
    }
    return left_out;
}

setting_sweep sweep_of_setting(const comparison *compared) {
    memory_pool *pool = compared->pool;
    const char *name = pool_printable(pool, spec_text(compared->spec, "setting", "m"));
    const GArray *groups = list_groups(compared, spec_setting_key(name));
    const GArray *partners = find_partners(compared, groups);
    const char *baseline =
        partners ? pool_printf(pool, "%s at the same %s", line_label(compared, partners), name)
                 : compared->baseline.label;
    GArray *pairs = pool_list(pool, sizeof(method_pair));
    GArray *lines = list_lines(compared, groups, partners, pairs);
    GString *caption =
        g_string_append(pool_string(pool), comparison_ratio_words(compared, baseline));
    g_string_append(caption, test_points(compared, lines, pairs));
    const size_t left_out = count_left_out(compared, pairs);
    if (left_out > 0) {
        g_string_append_printf(caption, " Methods left out, with no number for %s%s: %zu.", name,
                               partners ? " or no baseline at theirs" : "", left_out);
    }
    return (setting_sweep){name, lines,
                           pool_printf(pool, "Ratio of %s to %s%s, by %s",
                                       comparison_cost_words(compared), baseline,
                                       comparison_at_words(compared), name),
                           caption->str};
}
