/* The registry's insides, shared by the files that fill it and search it. */
#ifndef SECANT_REGISTRY_REGISTRY_H
#define SECANT_REGISTRY_REGISTRY_H

#include "support/arena.h"

#include <secant/registry.h>

enum { KIND_COUNT = SECANT_PRECONDITIONER + 1 };

typedef struct library {
    struct library *next;
    void *handle;
    const char *path; /* with no links in it */
} library;

/* The declaration comes first, so that a pointer to it is a pointer to the entry. It is a copy in
 * today's layout, whatever header the plugin was compiled with. */
typedef struct entry {
    secant_plugin plugin;
    struct entry *next;
    const secant_registry *registry;
    const char *origin;
    bool shipped;
} entry;

struct secant_registry {
    arena memory;
    library *libraries;
    entry *entries;
    bool has_shipped[KIND_COUNT];
    const secant_plugin **listing;
    const secant_watcher *watcher;
};

/* The name of a function that the plugin's kind needs and the plugin lacks, or NULL. */
const char *kind_missing_function(const secant_plugin *plugin);

const secant_plugin *registry_named(const secant_registry *registry, secant_kind kind,
                                    const char *name);

/* Where the shipped plugins would be in an installed copy. */
const char *registry_expected_folder(void);

/* Adds the plugins of an entry point: all of them or, on failure, none. */
secant_code registry_add_all(secant_registry *registry, const secant_entry_point *point,
                             const char *origin, secant_error *error);

/* Loads one shared object, unless it is loaded already. */
secant_code registry_load_file(secant_registry *registry, const char *path, const library **loaded,
                               secant_error *error);

/* Loads the shipped plugin of that name; with NULL, or if no file has the name, all of its kind.
 * They load on demand because the baselines bring whole libraries with them. */
secant_code registry_load_shipped(secant_registry *registry, secant_kind kind, const char *name,
                                  secant_error *error);

/* If `path` is a Lua file, loads the plugins that read it. The library itself links to no Lua. */
secant_code registry_load_reader(secant_registry *registry, const char *path, secant_error *error);

/* secant_registry_find. `source` gets the path of the file that the plugin is to read, or NULL;
 * the caller frees it. */
const secant_plugin *registry_resolve(secant_registry *registry, secant_kind kind, const char *name,
                                      char **source, secant_error *error);

#endif
