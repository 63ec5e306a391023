/* A registry's life, and its search path. */
#include "registry/registry.h"

#include "support/error.h"
#include "support/names.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

static secant_code load_environment_path(secant_registry *registry, secant_error *error) {
    const char *variable = getenv("SECANT_PLUGIN_PATH");
    char *paths = arena_text(&registry->memory, variable ? variable : "");
    if (registry->memory.failed) {
        return error_no_memory(error);
    }
    secant_code code = SECANT_OK;
    char *rest = NULL;
    for (char *path = strtok_r(paths, ":", &rest); path && !code;
         path = strtok_r(NULL, ":", &rest)) {
        code = secant_registry_load(registry, path, error);
    }
    return code;
}

secant_registry *secant_registry_create(const char *const *paths, secant_error *error) {
    secant_registry *registry = calloc(1, sizeof *registry);
    if (!registry) {
        error_no_memory(error);
        return NULL;
    }
    secant_code code = SECANT_OK;
    for (; !code && paths && *paths; paths++) {
        code = secant_registry_load(registry, *paths, error);
    }
    if (code || load_environment_path(registry, error)) {
        secant_registry_destroy(registry);
        return NULL;
    }
    return registry;
}

void secant_registry_destroy(secant_registry *registry) {
    if (!registry) {
        return;
    }
    for (const library *opened = registry->libraries; opened; opened = opened->next) {
        dlclose(opened->handle);
    }
    free(registry->listing);
    arena_free(&registry->memory);
    free(registry);
}

void secant_registry_watch(secant_registry *registry, const secant_watcher *watcher) {
    registry->watcher = watcher;
}

static int by_name(const void *a, const void *b) {
    return name_compare((*(const secant_plugin *const *)a)->name,
                        (*(const secant_plugin *const *)b)->name);
}

const secant_plugin *const *secant_registry_list(secant_registry *registry, secant_kind kind,
                                                 secant_error *error) {
    if (registry_load_shipped(registry, kind, NULL, error)) {
        return NULL;
    }
    size_t count = 0;
    for (const entry *known = registry->entries; known; known = known->next) {
        count += known->plugin.kind == kind;
    }
    free(registry->listing);
    registry->listing = calloc(count + 1, sizeof(const secant_plugin *));
    if (!registry->listing) {
        error_no_memory(error);
        return NULL;
    }
    const secant_plugin **next = registry->listing;
    for (const entry *known = registry->entries; known; known = known->next) {
        if (registry_named(registry, kind, known->plugin.name) == &known->plugin) {
            *next++ = &known->plugin;
        }
    }
    qsort(registry->listing, (size_t)(next - registry->listing), sizeof(const secant_plugin *),
          by_name);
    return registry->listing;
}
