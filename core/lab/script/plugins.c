/* Lua files and inline functions as plugins in a registry. */
#include "script/kinds/readers.h"
#include "script/modules.h"
#include "support/error.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

struct script_function {
    script_function *next;
    const secant_registry *registry;
    secant_plugin plugin;
    script_snapshot snapshot;
    char name[sizeof "lua-0123456789abcdef"];
};

static const secant_plugin *const readers[] = {SCRIPT_READERS, NULL};

static const secant_plugin *reader_of(secant_kind kind) {
    size_t i = 0;
    while (readers[i] && readers[i]->kind != kind) {
        i++;
    }
    return readers[i];
}

bool script_reads(secant_kind kind) { return reader_of(kind) != NULL; }

secant_registry *script_registry_create(const char *const *paths, secant_error *error) {
    secant_registry *registry = secant_registry_create(paths, error);
    for (size_t i = 0; registry && readers[i]; i++) {
        if (secant_registry_add(registry, readers[i], "built in", error)) {
            secant_registry_destroy(registry);
            return NULL;
        }
    }
    return registry;
}

bool script_is_plugin(const secant_plugin *plugin) { return plugin->destroy == instance_destroy; }

void script_free_functions(script_function *list) {
    while (list) {
        script_function *next = list->next;
        free(list->snapshot.program);
        free(list->snapshot.file);
        free(list);
        list = next;
    }
}

/* Reads the two results of lua/snapshot.lua from the top of the stack. */
static script_function *new_function(lua_State *lua, secant_kind kind, const char *file) {
    script_function *function = calloc(1, sizeof *function);
    if (!function) {
        return NULL;
    }
    size_t length = 0;
    const char *content = lua_tolstring(lua, -1, &length);
    snprintf(function->name, sizeof function->name, "lua-%016" PRIx64,
             (uint64_t)XXH3_64bits(content, length));
    const char *program = lua_tolstring(lua, -2, &length);
    function->snapshot = (script_snapshot){malloc(length), length, strdup(file)};
    if (!function->snapshot.program || !function->snapshot.file) {
        script_free_functions(function);
        return NULL;
    }
    memcpy(function->snapshot.program, program, length);
    function->plugin = *reader_of(kind);
    function->plugin.name = function->name;
    function->plugin.description = "An inline Lua function";
    function->plugin.extension = NULL;
    function->plugin.data = &function->snapshot;
    return function;
}

static script_function *take_snapshot(lua_State *lua, int index, secant_kind kind,
                                      secant_error *error) {
    lua_Debug place;
    lua_pushvalue(lua, index);
    lua_getinfo(lua, ">S", &place);
    const char *file = place.source[0] == '@' ? place.source + 1 : place.short_src;
    if (modules_push(lua, "snapshot", error)) {
        return NULL;
    }
    lua_pushvalue(lua, index);
    if (script_call(lua, 1, 2, error)) {
        error_prefix(error, "%s:%d: ", file, place.linedefined);
        return NULL;
    }
    script_function *function = new_function(lua, kind, file);
    lua_pop(lua, 2);
    if (!function) {
        error_no_memory(error);
    }
    return function;
}

const char *script_add_function(script_function **list, secant_registry *registry, lua_State *lua,
                                int index, secant_kind kind, secant_error *error) {
    if (!lua_checkstack(lua, 4)) {
        error_no_memory(error);
        return NULL;
    }
    script_function *function = take_snapshot(lua, lua_absindex(lua, index), kind, error);
    if (!function) {
        return NULL;
    }
    for (const script_function *known = *list; known; known = known->next) {
        if (known->registry == registry && known->plugin.kind == kind &&
            strcmp(known->name, function->name) == 0) {
            script_free_functions(function);
            return known->name;
        }
    }
    if (secant_registry_add(registry, &function->plugin, function->snapshot.file, error)) {
        script_free_functions(function);
        return NULL;
    }
    function->registry = registry;
    function->next = *list;
    *list = function;
    return function->name;
}

secant_code script_file_kinds(const char *path, script_kinds *found, secant_error *error) {
    lua_State *lua = script_open(path, 0, error);
    if (!lua) {
        return SECANT_NO_MEMORY;
    }
    secant_code code = modules_push(lua, "kinds", error);
    code = code ? code : script_load(lua, path, error);
    code = code ? code : script_call(lua, 1, 2, error);
    *found = (script_kinds){.is_whole = !code && lua_toboolean(lua, -1)};
    for (secant_kind kind = 0; !code && secant_kind_name(kind); kind++) {
        const bool is_defined = lua_getfield(lua, -2, secant_kind_name(kind)) == LUA_TSTRING;
        found->alone |= (unsigned)(is_defined && strcmp(lua_tostring(lua, -1), "alone") == 0)
                        << kind;
        lua_pop(lua, 1);
    }
    lua_close(lua);
    return code;
}
