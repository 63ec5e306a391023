#include "config/value.h"

#include "support/error.h"
#include "support/names.h"

#include <glib.h>
#include <math.h>
#include <string.h>

char *place_of_key(char member[PLACE_SIZE], const char *place, const char *key) {
    g_snprintf(member, PLACE_SIZE, "%s%s%s", place, *place && *key ? "." : "", key);
    return member;
}

char *place_of_item(char member[PLACE_SIZE], const char *place, size_t index) {
    g_snprintf(member, PLACE_SIZE, "%s[%zu]", place, index + 1);
    return member;
}

const char *value_text(const json_t *value, char buffer[NUMBER_TEXT_SIZE]) {
    if (json_is_integer(value)) {
        g_snprintf(buffer, NUMBER_TEXT_SIZE, "%lld", json_integer_value(value));
        return buffer;
    }
    if (json_is_boolean(value)) {
        return json_is_true(value) ? "true" : "false";
    }
    return json_is_real(value) ? number_format(json_real_value(value), buffer)
                               : json_string_value(value);
}

secant_code value_refuse(const json_t *value, const char *place, const char *expected,
                         secant_error *error) {
    char buffer[NUMBER_TEXT_SIZE];
    const char *found = value ? value_text(value, buffer) : "nothing";
    if (json_is_array(value)) {
        found = json_array_size(value) ? "a list" : "an empty list";
    }
    const char *quote = json_is_string(value) ? "\"" : "";
    return error_set(error, SECANT_BAD_INPUT, "%s: expected %s, found %s%s%s", place, expected,
                     quote, found ? found : "a table with keys", quote);
}

secant_code value_check_keys(const json_t *table, const char *place, const char *const *keys,
                             secant_error *error) {
    if (!table || (json_is_array(table) && json_array_size(table) == 0)) {
        return SECANT_OK;
    }
    if (!json_is_object(table) || json_object_get(table, VALUE_ITEMS)) {
        return error_set(error, SECANT_BAD_INPUT, "%s%sexpected a table of keys such as '%s'",
                         place, *place ? ": " : "", keys[0]);
    }
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach((json_t *)table, key, value) {
        if (!g_strv_contains(keys, key)) {
            nearest_name nearest = {.typed = key};
            for (const char *const *valid = keys; *valid; valid++) {
                nearest_offer(&nearest, *valid);
            }
            error_set(error, SECANT_BAD_INPUT, "%s%sunknown key '%s'", place, *place ? ": " : "",
                      key);
            nearest_append(&nearest, error);
            g_autofree char *valid = g_strjoinv(", ", (char **)keys);
            error_append(error, "; the keys are: %s", valid);
            return SECANT_BAD_INPUT;
        }
    }
    return SECANT_OK;
}

secant_code value_number(const json_t *table, const char *place, const char *key, value_range range,
                         double *number, secant_error *error) {
    const json_t *value = json_object_get(table, key);
    if (!value) {
        return SECANT_OK;
    }
    const double given = json_is_number(value) ? json_number_value(value) : NAN;
    if (given >= range.min && given <= range.max && (!range.whole || given == floor(given))) {
        *number = given;
        return SECANT_OK;
    }
    char expected[PLACE_SIZE];
    char member[PLACE_SIZE];
    g_snprintf(expected, sizeof expected, "a %snumber from %.16g to %.16g",
               range.whole ? "whole " : "", range.min, range.max);
    return value_refuse(value, place_of_key(member, place, key), expected, error);
}

secant_code value_string(const json_t *table, const char *place, const char *key, const char **text,
                         secant_error *error) {
    const json_t *value = json_object_get(table, key);
    if (value && json_string_length(value) == 0) {
        char member[PLACE_SIZE];
        return value_refuse(value, place_of_key(member, place, key), "text", error);
    }
    *text = value ? json_string_value(value) : *text;
    return SECANT_OK;
}

secant_code value_boolean(const json_t *table, const char *place, const char *key, bool *truth,
                          secant_error *error) {
    const json_t *value = json_object_get(table, key);
    if (value && !json_is_boolean(value)) {
        char member[PLACE_SIZE];
        return value_refuse(value, place_of_key(member, place, key), "true or false", error);
    }
    *truth = value ? json_is_true(value) : *truth;
    return SECANT_OK;
}

secant_code value_bytes(const json_t *table, const char *place, const char *key, double *bytes,
                        secant_error *error) {
    const json_t *value = json_object_get(table, key);
    if (!value) {
        return SECANT_OK;
    }
    static const char prefixes[] = "KMGT";
    char *unit = "";
    const double count =
        json_is_string(value) ? g_ascii_strtod(json_string_value(value), &unit) : 0;
    unit += strspn(unit, " ");
    const char *prefix = *unit ? strchr(prefixes, g_ascii_toupper(*unit)) : NULL;
    if (prefix && count > 0 && isfinite(count) &&
        (!unit[1] || name_equal(unit + 1, "B") || name_equal(unit + 1, "iB"))) {
        *bytes = ldexp(count, 10 * (int)(prefix - prefixes + 1));
        return SECANT_OK;
    }
    char member[PLACE_SIZE];
    return value_refuse(value, place_of_key(member, place, key),
                        "a size such as \"500M\" or \"4G\"", error);
}

static json_t *word_value(const char *word) {
    double number = 0;
    if (number_parse(word, &number) && isfinite(number)) {
        return json_real(number);
    }
    const bool is_true = name_equal(word, "true");
    return is_true || name_equal(word, "false") ? json_boolean(is_true) : json_string_nocheck(word);
}

json_t *value_from_flag(const char *text) {
    json_t *table = json_object();
    json_auto_t *items = json_array();
    g_auto(GStrv) words = g_regex_split_simple(",|(?<![=\\s])\\s+(?![=\\s])", text, G_REGEX_RAW, 0);
    for (char **word = words; *word; word++) {
        char *value = g_strstrip(*word);
        if (g_ascii_isalpha(*value)) {
            char *key = strsep(&value, "=");
            json_object_set_new_nocheck(table, g_strchomp(key),
                                        value ? word_value(g_strstrip(value)) : json_true());
        } else if (*value) {
            json_array_append_new(items, word_value(value));
        }
    }
    if (json_array_size(items) > 0) {
        json_object_set(table, VALUE_ITEMS, items);
    }
    return table;
}

secant_code value_each(const json_t *list, const char *place, value_visitor visit, void *user,
                       secant_error *error) {
    if (!json_is_array(list)) {
        return visit(user, list, place, error);
    }
    if (json_array_size(list) == 0) {
        return error_set(error, SECANT_BAD_INPUT, "%s: the list is empty", place);
    }
    secant_code code = SECANT_OK;
    for (size_t i = 0; !code && i < json_array_size(list); i++) {
        char member[PLACE_SIZE];
        code = value_each(json_array_get(list, i), place_of_item(member, place, i), visit, user,
                          error);
    }
    return code;
}
