#include "catalogue/lookup.h"

#include "script/script.h"
#include "support/error.h"
#include "support/names.h"
#include "support/text.h"

#include <stdlib.h>
#include <string.h>

static void add_match(GArray *matches, secant_kind kind, const char *name) {
    const plugin_match match = {.kind = kind, .name = name};
    g_array_append_val(matches, match);
}

static bool comes_from(const secant_plugin *plugin, const char *real_path) {
    g_autofree char *origin = realpath(secant_plugin_origin(plugin), NULL);
    g_autofree char *folder = origin ? g_path_get_dirname(origin) : NULL;
    return origin && (strcmp(origin, real_path) == 0 || strcmp(folder, real_path) == 0);
}

/* Matches by origin if `real_path` is given, and otherwise by the name in `nearest`. */
static secant_code scan(secant_registry *registry, const secant_kind *only, const char *real_path,
                        nearest_name *nearest, GArray *matches, secant_error *error) {
    for (secant_kind kind = 0; secant_kind_name(kind); kind++) {
        if (only && kind != *only) {
            continue;
        }
        const secant_plugin *const *plugins = secant_registry_list(registry, kind, error);
        if (!plugins) {
            return error->code;
        }
        for (; *plugins; plugins++) {
            const char *name = (*plugins)->name;
            if (real_path ? comes_from(*plugins, real_path) : name_equal(name, nearest->typed)) {
                add_match(matches, kind, name);
            }
            nearest_offer(nearest, name);
        }
    }
    return SECANT_OK;
}

static secant_code lookup_library(secant_registry *registry, const char *path,
                                  const secant_kind *kind, GArray *matches, secant_error *error) {
    const guint before = matches->len;
    g_autofree char *real_path = realpath(path, NULL);
    if (secant_registry_load(registry, path, error) ||
        scan(registry, kind, real_path, &(nearest_name){.typed = path}, matches, error)) {
        return error->code;
    }
    return matches->len > before ? SECANT_OK
                                 : error_set(error, SECANT_BAD_INPUT, "%s holds no %s", path,
                                             kind ? secant_kind_name(*kind) : "plugin");
}

/* Told from the text, since imports may be slow. A problem may have a helper called `solve`. */
static bool is_python_solver(const char *path) {
    g_autofree char *text = name_has_extension(path, "py") ? text_read(path, NULL, NULL) : NULL;
    return text && g_regex_match_simple("^(def +solve\\b|solve *=)", text, G_REGEX_MULTILINE, 0) &&
           !g_regex_match_simple("^(def +problem\\b|problem *=)", text, G_REGEX_MULTILINE, 0);
}

secant_code lookup_use(const char *path, GArray *matches, secant_error *error) {
    if (!name_has_extension(path, "lua")) {
        return error_set(error, SECANT_BAD_INPUT, "use takes the path of a Lua file, not '%s'",
                         path);
    }
    const plugin_match match = {SECANT_INIT, path, .is_whole = true}; /* any reader takes it */
    g_array_append_val(matches, match);
    return SECANT_OK;
}

/* Leaves it to the registry, which knows files by their extensions and problems in $MASTSIF. */
static secant_code lookup_file(secant_registry *registry, const char *word, const secant_kind *only,
                               GArray *matches, secant_error *error) {
    script_kinds kinds = {.alone = 1U << (only                     ? *only
                                          : is_python_solver(word) ? SECANT_SOLVER
                                                                   : SECANT_PROBLEM)};
    if ((!only && name_has_extension(word, "lua") && script_file_kinds(word, &kinds, error)) ||
        (kinds.is_whole && lookup_use(word, matches, error))) {
        return error->code;
    }
    for (secant_kind kind = 0; secant_kind_name(kind); kind++) {
        if (kinds.alone >> kind & 1) {
            if (!secant_registry_find(registry, kind, word, error)) {
                return error->code;
            }
            const plugin_match match = {kind, word, .is_part = kinds.is_whole};
            g_array_append_val(matches, match);
        }
    }
    return SECANT_OK;
}

secant_code lookup_word(secant_registry *registry, const char *word, const secant_kind *kind,
                        const char *const *other_words, GArray *matches, secant_error *error) {
    if (name_has_extension(word, "so")) {
        return lookup_library(registry, word, kind, matches, error);
    }
    const guint before = matches->len;
    nearest_name nearest = {.typed = word};
    const secant_code code = scan(registry, kind, NULL, &nearest, matches, error);
    if (code || matches->len > before) {
        return code;
    }
    if (g_file_test(word, G_FILE_TEST_IS_DIR)) {
        return lookup_library(registry, word, kind, matches, error);
    }
    if (lookup_file(registry, word, kind, matches, error) == SECANT_OK) {
        return SECANT_OK;
    }
    if (kind || strpbrk(word, "./")) {
        return error->code;
    }
    for (secant_kind each = 0; secant_kind_name(each); each++) {
        nearest_offer(&nearest, secant_kind_name(each));
    }
    for (; other_words && *other_words; other_words++) {
        nearest_offer(&nearest, *other_words);
    }
    error_set(error, SECANT_BAD_INPUT, "no kind, plugin or problem is named '%s'", word);
    nearest_append(&nearest, error);
    error_append(error, "; CUTEst's problems are looked for in the folder that MASTSIF names");
    return SECANT_BAD_INPUT;
}
