#include "scaffold/scaffold.h"

#include "program/shipped.h"
#include "support/baked.h"
#include "support/error.h"
#include "support/names.h"

#include <errno.h>
#include <glib.h>
#include <stdio.h>
#include <sys/stat.h>

enum { MAX_NAME = 48 };

extern const baked_file baked_templates[]; /* the files of templates/ */

/* The name goes into C, Lua and meson files as it is, and names a method beside `paper`. */
static secant_code check_name(const scaffold *plan, secant_registry *registry,
                              secant_error *error) {
    const char *name = plan->name;
    const size_t length = strspn(name, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "_-");
    if (name[length] || length > MAX_NAME || !g_ascii_isalnum(name[0])) {
        return error_set(error, SECANT_BAD_INPUT,
                         "'%s' cannot name a plugin: start with a letter or digit, and use at most "
                         "%d letters, digits, '_' and '-'",
                         name, MAX_NAME);
    }
    bool taken = plan->is_script && name_equal(name, "race");
    for (size_t i = 0; secant_named_method(i, NULL); i++) {
        taken = taken || name_equal(name, secant_named_method(i, NULL));
    }
    const secant_plugin *rival = secant_registry_find(registry, plan->kind, name, NULL);
    if (taken || (rival && !plan->is_script && name_equal(rival->name, name))) {
        return error_set(error, SECANT_BAD_INPUT, "the name '%s' is taken; choose another", name);
    }
    return SECANT_OK;
}

static secant_code make_folder(const char *folder, secant_error *error) {
    g_autoptr(GDir) existing = g_dir_open(folder, 0, NULL);
    if (existing ? g_dir_read_name(existing) != NULL : g_file_test(folder, G_FILE_TEST_EXISTS)) {
        return error_set(error, SECANT_BAD_INPUT, "%s already exists; nothing was written", folder);
    }
    if (g_mkdir_with_parents(folder, ACCESSPERMS) != 0) {
        return error_set(error, SECANT_FAILED, "cannot make %s: %s", folder, strerror(errno));
    }
    return SECANT_OK;
}

static secant_code write_file(const scaffold *plan, const char *template, const char *file,
                              secant_error *error) {
    char path[PATH_MAX];
    g_autoptr(GString) headers = g_string_new(shipped_headers(path));
    g_string_replace(headers, "\\", "\\\\", 0);
    g_string_replace(headers, "'", "\\'", 0);
    g_autoptr(GString) text = g_string_new(baked_text(baked_templates, template));
    g_string_replace(text, "@NAME@", plan->name, 0);
    g_string_replace(text, "@KIND@", plan->key, 0);
    g_string_replace(text, "KIND_KEY", plan->key, 0);
    g_string_replace(text, "@PLUGIN@", plan->plugin, 0);
    g_string_replace(text, "@HEADERS@", headers->str, 0);

    g_autofree char *target = g_build_filename(plan->folder, file, NULL);
    g_autoptr(GError) failure = NULL;
    if (!g_file_set_contents(target, text->str, (gssize)text->len, &failure)) {
        return error_set(error, SECANT_FAILED, "%s", failure->message);
    }
    printf("Wrote %s\n", target);
    return SECANT_OK;
}

static secant_code write_files(const scaffold *plan, secant_error *error) {
    g_autofree char *template = g_strconcat(plan->key, plan->extension, NULL);
    const char *race = plan->kind == SECANT_PROBLEM          ? "race_problem.lua"
                       : plan->kind == SECANT_PROJECTION     ? "race_bounds.lua"
                       : plan->kind == SECANT_PRECONDITIONER ? "race_preconditioner.lua"
                                                             : "race.lua";
    secant_code code = write_file(plan, template, plan->source, error);
    if (!code && !plan->is_script) {
        code = write_file(plan, "meson.build.in", "meson.build", error);
    }
    return code ? code : write_file(plan, race, "race.lua", error);
}

secant_code scaffold_write(const scaffold *plan, secant_registry *registry, secant_error *error) {
    secant_code code = check_name(plan, registry, error);
    code = code ? code : make_folder(plan->folder, error);
    return code ? code : write_files(plan, error);
}
