#include "analysis/spec/spec.h"

#include "analysis/text/label.h"
#include "support/names.h"
#include "support/number.h"

#include <glib.h>
#include <string.h>

size_t spec_name_count(const json_t *list) {
    return json_is_string(list) ? 1 : json_array_size(list);
}

const char *spec_name(const json_t *list, size_t index) {
    return json_string_value(json_is_string(list) ? list : json_array_get(list, index));
}

const char *spec_text(const json_t *object, const char *key, const char *fallback) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : fallback;
}

double spec_number(const json_t *object, const char *key, double fallback) {
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : fallback;
}

const char *spec_as_label(const json_t *spec, const json_t *value, const char *fallback,
                          memory_pool *pool) {
    const char *text = json_string_value(value);
    const char *fault = NULL;
    const char *label = text && json_is_true(json_object_get(spec, "math"))
                            ? label_with_math(text, pool, &fault)
                            : NULL;
    return pool_printable(pool, label ? label : text ? text : fallback);
}

json_t *spec_for_method(json_t *table, const char *name) {
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach(table, key, value) {
        if (name_equal(key, name)) {
            return value;
        }
    }
    return NULL;
}

const char *spec_setting_key(const char *typed) {
    return name_equal(typed, "m") ? "memory" : typed;
}

void spec_override(json_t *spec, json_t *keys) {
    if (json_object_get(keys, "gtol") || json_object_get(keys, "tau")) {
        json_object_del(spec, "gtol");
        json_object_del(spec, "tau");
    }
    json_object_update(spec, keys);
}

json_t *spec_inherit(json_t *report, json_t *item) {
    json_t *spec = json_object();
    json_object_update(spec, report);
    json_object_del(spec, "title");
    json_object_del(spec, "caption");
    spec_override(spec, item);
    return spec;
}

bool spec_matches(const char *pattern, const char *name) {
    const char *after_star = NULL;
    const char *retry = NULL;
    while (*name) {
        if (*pattern == '*') {
            after_star = ++pattern;
            retry = name;
        } else if (g_ascii_tolower(*pattern) == g_ascii_tolower(*name)) {
            pattern++;
            name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++retry;
        } else {
            return false;
        }
    }
    while (*pattern == '*') {
        pattern++;
    }
    return *pattern == '\0';
}

/* The caller frees it. */
static char *plain_transform(const char *text) {
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    for (char **word = words; *word; word++) {
        char *equals = strchr(*word, '=');
        char digits[NUMBER_TEXT_SIZE];
        double number = 0;
        if (equals && name_equal(equals, "=true")) {
            *equals = '\0';
        } else if (equals && number_parse(equals + 1, &number)) {
            equals[1] = '\0';
            g_autofree char *key = *word;
            *word = g_strconcat(key, number_format(number, digits), NULL);
        }
    }
    return g_strjoinv(" ", words);
}

bool spec_matches_transform(const char *pattern, const char *transform) {
    g_autofree char *plain_pattern = plain_transform(pattern);
    g_autofree char *plain = plain_transform(transform);
    return spec_matches(pattern, transform) || spec_matches(plain_pattern, plain);
}
