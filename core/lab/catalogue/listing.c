#include "catalogue/listing.h"

#include "support/number.h"

#include <glib.h>
#include <string.h>

enum { LINE_WIDTH = 100, OVERVIEW_INDENT = 12 };

char *listing_value(const json_t *value) {
    char number[NUMBER_TEXT_SIZE];
    if (json_is_number(value)) {
        return g_strdup(number_format(json_number_value(value), number));
    }
    if (json_is_boolean(value)) {
        return g_strdup(json_is_true(value) ? "true" : "false");
    }
    return g_strdup(json_string_length(value) > 0 ? json_string_value(value) : "none");
}

char *listing_range(const json_t *option) {
    const json_t *choices = json_object_get(option, "choices");
    GString *range = g_string_new(choices ? "one of" : text_at(option, "type"));
    for (size_t i = 0; i < json_array_size(choices); i++) {
        g_string_append_printf(range, "%s %s", i > 0 ? "," : "",
                               json_string_value(json_array_get(choices, i)));
    }
    const json_t *min = json_object_get(option, "min");
    const json_t *max = json_object_get(option, "max");
    g_autofree char *low = listing_value(min);
    g_autofree char *high = listing_value(max);
    if (min && max) {
        g_string_append_printf(range, ", %s to %s", low, high);
    } else if (min || max) {
        g_string_append_printf(range, ", at %s %s", min ? "least" : "most", min ? low : high);
    }
    return g_string_free(range, false);
}

char *listing_settings(const json_t *method) {
    json_t *settings = json_object_get(method, "brief");
    if (!settings) {
        return g_strconcat("unavailable: ", text_at(method, "unavailable"), NULL);
    }
    GString *text = g_string_new(json_object_size(settings) > 0 ? "" : "each key's default");
    const char *key = NULL;
    const json_t *value = NULL;
    json_object_foreach(settings, key, value) {
        g_autofree char *shown = listing_value(value);
        g_string_append_printf(text, "%s%s=%s", text->len > 0 ? " " : "", key, shown);
    }
    return g_string_free(text, false);
}

static int widest(const json_t *list, const char *key) {
    size_t width = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        width = MAX(width, strlen(text_at(json_array_get(list, i), key)));
    }
    return (int)width;
}

/* A problem's options are set by their bare names, and other plugins' as KIND.OPTION. */
static void print_options(const json_t *plugin) {
    const bool bare = strcmp(text_at(plugin, "kind"), "problem") == 0;
    const json_t *options = json_object_get(plugin, "options");
    for (size_t i = 0; i < json_array_size(options); i++) {
        const json_t *option = json_array_get(options, i);
        g_autofree char *value = listing_value(json_object_get(option, "default"));
        g_autofree char *range = listing_range(option);
        printf("    %s%s%s = %s  (%s)  %s\n", bare ? "" : text_at(plugin, "kind"), bare ? "" : ".",
               text_at(option, "name"), value, range, text_at(option, "description"));
    }
}

/* A plugin or a named method. */
static void print_entry(const json_t *entry) {
    const char *description = text_at(entry, "description");
    printf("%s %s%s%s\n", text_at(entry, "kind"), text_at(entry, "name"),
           description[0] ? ": " : "", description);
    if (strcmp(text_at(entry, "kind"), "method") == 0) {
        g_autofree char *settings = listing_settings(entry);
        printf("    %s\n", settings);
        return;
    }
    print_options(entry);
    const json_t *facts = json_object_get(entry, "facts");
    const int width = widest(facts, "key");
    if (*text_at(entry, "family")) {
        printf("    %-*s  %s\n", width, "family", text_at(entry, "family"));
    }
    for (size_t i = 0; i < json_array_size(facts); i++) {
        const json_t *fact = json_array_get(facts, i);
        printf("    %-*s  %s\n", width, text_at(fact, "key"), text_at(fact, "value"));
    }
    const char *origin = text_at(entry, "origin");
    printf("    %s%s\n", strcmp(origin, "built in") == 0 ? "" : "from ", origin);
}

void listing_print_entries(const json_t *entries) {
    for (size_t i = 0; i < json_array_size(entries); i++) {
        fputs(i > 0 ? "\n" : "", stdout);
        print_entry(json_array_get(entries, i));
    }
}

void listing_print_keys(const json_t *keys) {
    for (size_t i = 0; i < json_array_size(keys); i++) {
        const json_t *key = json_array_get(keys, i);
        g_autofree char *value = listing_value(json_object_get(key, "default"));
        g_autofree char *range = listing_range(key);
        printf("%s = %s  (%s)\n    %s\n", text_at(key, "name"), value, range,
               text_at(key, "description"));
    }
}

static void print_names(const char *title, const json_t *list) {
    int column = printf("%-*s", OVERVIEW_INDENT - 1, title);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *name = text_at(json_array_get(list, i), "name");
        if (i > 0 && column + 1 + (int)strlen(name) > LINE_WIDTH) {
            column = printf("\n%*s", OVERVIEW_INDENT - 1, "") - 1;
        }
        column += printf(" %s", name);
    }
    putchar('\n');
}

void listing_print_overview(const json_t *all) {
    const char *title = NULL;
    const json_t *list = NULL;
    json_object_foreach((json_t *)all, title, list) { print_names(title, list); }
    puts("\n'secant list init' (or any word on the left) describes each one, with its options.");
}
