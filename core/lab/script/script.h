/* Lua for configs and for scripted plugins. */
#ifndef SECANT_SCRIPT_SCRIPT_H
#define SECANT_SCRIPT_SCRIPT_H

#include "script/call.h"

#include <secant/registry.h>

_Static_assert(LUA_VERSION_NUM == 504, "lua/bytecode.lua reads the bytecode of Lua 5.4 alone");

/* A state with the standard libraries, which the caller ends with lua_close; NULL on failure.
 * `require`, `dofile` and `loadfile` read through text_read, and look beside `script` (a file's
 * path, or NULL) first; `require` then looks in the shipped configs. `print` and `io.write` go to
 * stderr, and math.random starts from `seed`. */
lua_State *script_open(const char *script, uint64_t seed, secant_error *error);

/* secant_registry_create, with the program's own readers of Lua files. */
secant_registry *script_registry_create(const char *const *paths, secant_error *error);

/* Whether a plugin of this kind can be written in Lua. */
bool script_reads(secant_kind kind);

/* A list of inline functions; NULL is the empty one. Free it after the registry that holds them. */
typedef struct script_function script_function;

/* Adds the function at `index` to the registry as a plugin, and returns the plugin's name, which
 * the list owns; NULL on failure. Each run gets a fresh copy of the function and of all that it
 * captures, as they are now, so `lua` may be closed afterwards. The name is "lua-" and a hash of
 * that content, which ignores where in its file the function stands. */
const char *script_add_function(script_function **list, secant_registry *registry, lua_State *lua,
                                int index, secant_kind kind, secant_error *error);
void script_free_functions(script_function *list);

/* Whether a plugin is a Lua file's reader or an inline function: it has no shared object. */
bool script_is_plugin(const secant_plugin *plugin);

typedef struct {
    unsigned alone; /* a bit for each kind that it defines, and that needs no other of the file's */
    bool is_whole;  /* it is one for the key `use` */
} script_kinds;

/* Runs a plugin's file to learn what it defines. */
secant_code script_file_kinds(const char *path, script_kinds *found, secant_error *error);

#endif
