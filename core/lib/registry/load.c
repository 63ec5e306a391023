/* Opens shared objects, and folders of them. */
#include "registry/registry.h"
#include "registry/shared_object.h"
#include "support/error.h"
#include "support/names.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static secant_code adopt(secant_registry *registry, void *handle, const char *path,
                         secant_error *error) {
    const secant_entry_point *point = dlsym(handle, "secant_entry");
    if (!point) {
        return error_set(error, SECANT_BAD_PLUGIN,
                         "%s: no entry symbol `secant_entry`; a plugin defines it with "
                         "SECANT_EXPORT",
                         path);
    }
    library *opened = arena_take(&registry->memory, 1, sizeof *opened);
    const char *kept = arena_text(&registry->memory, path);
    if (!opened || !kept) {
        return error_no_memory(error);
    }
    const secant_code code = registry_add_all(registry, point, kept, error);
    if (!code) {
        *opened = (library){registry->libraries, handle, kept};
        registry->libraries = opened;
    }
    return code;
}

/* Shipped plugins stay mapped: BLAS and Fortran runtimes do not take well to being unloaded. */
static bool stays_mapped(const char *path) {
    const char *folder = secant_shipped_folder();
    return folder && strncmp(path, folder, strlen(folder)) == 0;
}

secant_code registry_load_file(secant_registry *registry, const char *path, const library **loaded,
                               secant_error *error) {
    char real[PATH_MAX];
    if (!realpath(path, real)) {
        return error_set(error, SECANT_BAD_INPUT, "%s: %s", path, strerror(errno));
    }
    for (*loaded = registry->libraries; *loaded; *loaded = (*loaded)->next) {
        if (strcmp((*loaded)->path, real) == 0) {
            return SECANT_OK;
        }
    }
    const char *failure = NULL;
    void *handle = shared_object_open(real, stays_mapped(real), &failure);
    if (!handle) {
        return error_set(error, SECANT_BAD_PLUGIN,
                         "%s: not a shared library that can be loaded: %s", path, failure);
    }
    const secant_code code = adopt(registry, handle, real, error);
    if (code) {
        dlclose(handle);
    }
    *loaded = registry->libraries;
    return code;
}

static secant_code load_in_folder(secant_registry *registry, const char *folder, const char *name,
                                  secant_error *error) {
    char path[2 * PATH_MAX];
    const library *loaded = NULL;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return registry_load_file(registry, path, &loaded, error);
}

static int is_plugin_file(const struct dirent *item) {
    return item->d_name[0] != '.' && shared_object_is_named(item->d_name);
}

static int by_bytes(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* With `skipped`, a file that cannot be loaded only sets that. */
static secant_code load_folder(secant_registry *registry, const char *folder, const char *prefix,
                               bool *skipped, secant_error *error) {
    struct dirent **items = NULL;
    const int count = scandir(folder, &items, is_plugin_file, by_bytes);
    if (count < 0) {
        return error_set(error, SECANT_BAD_INPUT, "%s: %s", folder, strerror(errno));
    }
    secant_code code = SECANT_OK;
    for (int i = 0; i < count; i++) {
        if (!code && strncmp(items[i]->d_name, prefix, strlen(prefix)) == 0) {
            secant_error flaw = {0};
            code = load_in_folder(registry, folder, items[i]->d_name, &flaw);
            if (code == SECANT_BAD_PLUGIN && skipped) {
                *skipped = true;
                code = SECANT_OK;
            } else if (code) {
                error_set(error, code, "%s", flaw.message);
            }
        }
        free(items[i]);
    }
    free(items);
    return code;
}

secant_code secant_registry_load(secant_registry *registry, const char *path, secant_error *error) {
    struct stat facts;
    if (stat(path, &facts) != 0) {
        return error_set(error, SECANT_BAD_INPUT,
                         "cannot read the plugin path %s: %s; it is set by --plugin-path, a "
                         "config's plugin_path, or SECANT_PLUGIN_PATH",
                         path, strerror(errno));
    }
    const library *loaded = NULL;
    return S_ISDIR(facts.st_mode) ? load_folder(registry, path, "", NULL, error)
                                  : registry_load_file(registry, path, &loaded, error);
}

secant_code registry_load_shipped(secant_registry *registry, secant_kind kind, const char *name,
                                  secant_error *error) {
    const char *folder = secant_shipped_folder();
    const secant_plugin *known = name ? registry_named(registry, kind, name) : NULL;
    if (!folder || registry->has_shipped[kind] || (known && secant_plugin_is_shipped(known))) {
        return SECANT_OK;
    }
    char text[2 * PATH_MAX];
    if (name && !strchr(name, '/')) {
        const library *loaded = NULL;
        snprintf(text, sizeof text, "%s/%s-%s.so", folder, secant_kind_name(kind), name);
        if (access(text, F_OK) == 0) {
            return registry_load_file(registry, text, &loaded, error);
        }
    }
    snprintf(text, sizeof text, "%s-", secant_kind_name(kind));
    /* A solver's library may be missing on this machine, which concerns only those who name it. */
    bool skipped = false;
    const secant_code code =
        load_folder(registry, folder, text, kind == SECANT_SOLVER ? &skipped : NULL, error);
    registry->has_shipped[kind] = !code && !skipped;
    return code;
}

secant_code registry_load_reader(secant_registry *registry, const char *path, secant_error *error) {
    const char *folder = secant_shipped_folder();
    if (!folder || !name_has_extension(path, "lua")) {
        return SECANT_OK;
    }
    char reader[PATH_MAX + 32];
    snprintf(reader, sizeof reader, "%s/lua/reader.so", folder);
    if (access(reader, F_OK) != 0) {
        return error_set(error, SECANT_BAD_INPUT,
                         "cannot read '%s': %s is missing; build Secant with Lua 5.4's headers",
                         path, reader);
    }
    const library *loaded = NULL;
    return registry_load_file(registry, reader, &loaded, error);
}
