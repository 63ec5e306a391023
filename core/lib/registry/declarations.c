/* Checks plugins' declarations, and keeps copies of them. */
#include "registry/options.h"
#include "registry/registry.h"
#include "support/error.h"
#include "support/names.h"

#include <string.h>

/* The sizes in the first release of this ABI version. Later structs are longer. */
#define FIRST_PLUGIN_SIZE (offsetof(secant_plugin, solve) + sizeof(void (*)(void)))
#define FIRST_OPTION_SIZE (offsetof(secant_option, choices) + sizeof(const char *))
#define FIRST_ENTRY_SIZE (offsetof(secant_entry_point, plugins) + sizeof(void *))

const char *secant_plugin_origin(const secant_plugin *plugin) {
    return ((const entry *)plugin)->origin;
}

const secant_plugin *registry_named(const secant_registry *registry, secant_kind kind,
                                    const char *name) {
    for (const entry *known = registry->entries; known; known = known->next) {
        if (known->plugin.kind == kind && name_equal(known->plugin.name, name)) {
            return &known->plugin;
        }
    }
    return NULL;
}

static secant_code check_declaration(const secant_registry *registry, const secant_plugin *plugin,
                                     secant_error *error) {
    const char *kind = secant_kind_name(plugin->kind);
    if (!kind || !plugin->name || !*plugin->name) {
        return error_set(error, SECANT_BAD_PLUGIN, "a plugin has no name, or an unknown kind");
    }
    if ((unsigned)plugin->contract > SECANT_NO_CONTRACT) {
        return error_set(error, SECANT_BAD_PLUGIN, "%s '%s' has an unknown contract", kind,
                         plugin->name);
    }
    if (kind_missing_function(plugin)) {
        return error_set(error, SECANT_BAD_PLUGIN, "%s '%s' lacks its function `%s`", kind,
                         plugin->name, kind_missing_function(plugin));
    }
    for (const secant_option *option = plugin->options; option->name; option++) {
        if (!option_is_sound(option) || option_find(plugin->options, option->name) != option) {
            return error_set(error, SECANT_BAD_PLUGIN,
                             "%s '%s' declares option '%s' twice, or with a type or range that "
                             "its default does not fit",
                             kind, plugin->name, option->name);
        }
    }
    const secant_plugin *other = registry_named(registry, plugin->kind, plugin->name);
    if (other && !other->replaceable && !plugin->replaceable) {
        return error_set(error, SECANT_BAD_PLUGIN,
                         "two %s plugins are named '%s': the other is from %s", kind, plugin->name,
                         secant_plugin_origin(other));
    }
    return SECANT_OK;
}

static size_t shared_size(size_t theirs, size_t ours) { return theirs < ours ? theirs : ours; }

static const secant_option *option_at(const secant_option *first, size_t index, size_t size) {
    return (const secant_option *)((const char *)first + index * size);
}

static secant_option *copy_options(arena *memory, const secant_option *declared, size_t size) {
    size_t count = 0;
    while (declared && option_at(declared, count, size)->name) {
        count++;
    }
    secant_option *copies = arena_take(memory, count + 1, sizeof *copies);
    for (size_t i = 0; copies && i < count; i++) {
        memcpy(&copies[i], option_at(declared, i, size), shared_size(size, sizeof *copies));
        copies[i].description = copies[i].description ? copies[i].description : "";
    }
    return copies;
}

static bool is_in_folder(const char *path, const char *folder) {
    return folder && strncmp(path, folder, strlen(folder)) == 0 &&
           strrchr(path, '/') == path + strlen(folder);
}

static secant_code add_one(secant_registry *registry, const secant_entry_point *point, size_t index,
                           const char *origin, secant_error *error) {
    entry *added = arena_take(&registry->memory, 1, sizeof *added);
    if (!added) {
        return error_no_memory(error);
    }
    secant_plugin *plugin = &added->plugin;
    memcpy(plugin, point->plugins[index], shared_size(point->plugin_size, sizeof *plugin));
    plugin->description = plugin->description ? plugin->description : "";
    plugin->options = copy_options(&registry->memory, plugin->options, point->option_size);
    if (!plugin->options) {
        return error_no_memory(error);
    }
    const secant_code code = check_declaration(registry, plugin, error);
    if (!code && !(plugin->replaceable && registry_named(registry, plugin->kind, plugin->name))) {
        added->registry = registry;
        added->origin = origin;
        added->shipped = is_in_folder(origin, secant_shipped_folder());
        added->next = registry->entries;
        registry->entries = added;
    }
    return code;
}

static secant_code check_entry_point(const secant_entry_point *point, secant_error *error) {
    if (point->abi_version != SECANT_ABI_VERSION) {
        return error_set(error, SECANT_BAD_PLUGIN,
                         "built for plugin ABI version %u, but this Secant has version %d; "
                         "rebuild it against this Secant's headers",
                         point->abi_version, SECANT_ABI_VERSION);
    }
    if (point->size < FIRST_ENTRY_SIZE || point->plugin_size < FIRST_PLUGIN_SIZE ||
        point->option_size < FIRST_OPTION_SIZE || !point->plugins || !point->plugins[0]) {
        return error_set(error, SECANT_BAD_PLUGIN,
                         "its secant_entry is malformed; define it with SECANT_EXPORT");
    }
    return SECANT_OK;
}

secant_code registry_add_all(secant_registry *registry, const secant_entry_point *point,
                             const char *origin, secant_error *error) {
    entry *before = registry->entries;
    secant_code code = check_entry_point(point, error);
    for (size_t i = 0; !code && point->plugins[i]; i++) {
        code = add_one(registry, point, i, origin, error);
    }
    if (code) {
        registry->entries = before;
        error_prefix(error, "%s: ", origin);
    }
    return code;
}

secant_code secant_registry_add_sized(secant_registry *registry, const secant_plugin *plugin,
                                      size_t plugin_size, size_t option_size, const char *origin,
                                      secant_error *error) {
    const secant_plugin *const plugins[] = {plugin, NULL};
    const secant_entry_point point = {SECANT_ABI_VERSION, sizeof point, (uint32_t)plugin_size,
                                      (uint32_t)option_size, plugins};
    const char *kept = arena_text(&registry->memory, origin ? origin : "the program");
    return kept ? registry_add_all(registry, &point, kept, error) : error_no_memory(error);
}

bool secant_plugin_is_shipped(const secant_plugin *plugin) {
    return ((const entry *)plugin)->shipped;
}
