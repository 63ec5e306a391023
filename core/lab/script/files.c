#include "script/files.h"

#include "script/folders.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char folder_key[] = "secant.folder";

void files_set_owner(lua_State *lua, secant_context *owner) {
    *(secant_context **)lua_getextraspace(lua) = owner;
}

static void tell(lua_State *lua, secant_use use, const char *path) {
    secant_context *owner = *(secant_context **)lua_getextraspace(lua);
    if (owner && path && !owner->host->uses(owner, use, path)) {
        luaL_error(lua, "%s: this file cannot be recorded", path);
    }
}

/* The registry keeps the text alive. */
static const char *script_folder(lua_State *lua) {
    lua_getfield(lua, LUA_REGISTRYINDEX, folder_key);
    const char *folder = lua_tostring(lua, -1);
    lua_pop(lua, 1);
    return folder;
}

/* Code beside the script does not depend on the current folder, so its path is made absolute. */
static void tell_of_code(lua_State *lua, const char *path) {
    const char *folder = script_folder(lua);
    char real[PATH_MAX];
    if (*path != '/' && strncmp(path, folder, strlen(folder)) == 0 && realpath(folder, real)) {
        tell(lua, SECANT_LOADS, lua_pushfstring(lua, "%s/%s", real, path + strlen(folder)));
        lua_pop(lua, 1);
    } else {
        tell(lua, SECANT_LOADS, path);
    }
}

/* A place where the file is not found counts too, since a file put there would be taken. */
static bool finds_code(lua_State *lua, const char *path) {
    tell_of_code(lua, path);
    return access(path, R_OK) == 0;
}

static int load_file(lua_State *lua) {
    const char *path = luaL_checkstring(lua, 1);
    const bool has_environment = !lua_isnone(lua, 3);
    const char *beside = lua_pushfstring(lua, "%s%s", script_folder(lua), path);
    if (path[0] != '/' && finds_code(lua, beside)) {
        path = beside;
    } else {
        tell(lua, SECANT_LOADS, path);
    }
    secant_error error;
    if (script_load(lua, path, &error)) {
        lua_pushnil(lua);
        lua_pushstring(lua, error.message);
        return 2;
    }
    if (has_environment) {
        lua_pushvalue(lua, 3);
        lua_setupvalue(lua, -2, 1);
    }
    return 1;
}

static int do_file(lua_State *lua) {
    lua_settop(lua, 1);
    if (load_file(lua) == 2) {
        return lua_error(lua);
    }
    const int base = lua_gettop(lua) - 1;
    lua_call(lua, 0, LUA_MULTRET);
    return lua_gettop(lua) - base;
}

/* Tells of each place that package.searchpath tries, up to the one where it finds the module. */
static void tell_of_search(lua_State *lua, const char *module, const char *templates) {
    const int top = lua_gettop(lua);
    const char *rest = luaL_gsub(lua, templates, "?", luaL_gsub(lua, module, ".", "/"));
    for (bool found = false; *rest && !found; lua_pop(lua, 1)) {
        const size_t length = strcspn(rest, ";");
        found = finds_code(lua, lua_pushlstring(lua, rest, length));
        rest += length + (rest[length] == ';');
    }
    lua_settop(lua, top);
}

/* Stands in for Lua's searcher of package.path. Its upvalue is the table `package`. */
static int search_module(lua_State *lua) {
    lua_getfield(lua, lua_upvalueindex(1), "searchpath");
    lua_pushvalue(lua, 1);
    lua_getfield(lua, lua_upvalueindex(1), "path");
    tell_of_search(lua, luaL_checkstring(lua, 1), luaL_checkstring(lua, -1));
    lua_call(lua, 2, 2);
    if (lua_isnil(lua, -2)) {
        return 1;
    }
    secant_error error;
    if (script_load(lua, lua_tostring(lua, -2), &error)) {
        lua_pushstring(lua, error.message);
        return lua_error(lua);
    }
    lua_pushvalue(lua, -3);
    return 2;
}

/* Its upvalue is one of Lua's searchers of compiled modules, which gives the path second. */
static int search_compiled(lua_State *lua) {
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_pushvalue(lua, 1);
    lua_call(lua, 1, 2);
    tell(lua, SECANT_LOADS, lua_tostring(lua, -1));
    return 2;
}

/* The next four have the function that they stand in for as their first upvalue. It runs in their
 * frame, so its messages name what the script called. */
static int go_on(lua_State *lua) { return lua_tocfunction(lua, lua_upvalueindex(1))(lua); }

static int use_path(lua_State *lua) {
    tell(lua, (secant_use)lua_tointeger(lua, lua_upvalueindex(2)), lua_tostring(lua, 1));
    return go_on(lua);
}

static int open_file(lua_State *lua) {
    const bool writes = strpbrk(luaL_optstring(lua, 2, "r"), "wa+") != NULL;
    tell(lua, writes ? SECANT_WRITES : SECANT_READS, lua_tostring(lua, 1));
    return go_on(lua);
}

/* Renaming a file to itself is Lua's way to ask whether it exists. */
static int rename_file(lua_State *lua) {
    if (!lua_rawequal(lua, 1, 2)) {
        tell(lua, SECANT_WRITES, lua_tostring(lua, 1));
        tell(lua, SECANT_WRITES, lua_tostring(lua, 2));
    }
    return go_on(lua);
}

static void wrap_libraries(lua_State *lua) {
    static const struct {
        const char *library, *name;
        lua_CFunction wrapper;
        secant_use use;
    } wrapped[] = {
        {"io", "open", open_file, SECANT_READS},
        {"io", "lines", use_path, SECANT_READS},
        {"io", "input", use_path, SECANT_READS},
        {"io", "output", use_path, SECANT_WRITES},
        {"io", "popen", use_path, SECANT_SPAWNS},
        {"os", "execute", use_path, SECANT_SPAWNS},
        {"os", "remove", use_path, SECANT_WRITES},
        {"os", "rename", rename_file, SECANT_WRITES},
        {"package", "loadlib", use_path, SECANT_LOADS},
    };
    for (size_t i = 0; i < sizeof wrapped / sizeof *wrapped; i++) {
        lua_getglobal(lua, wrapped[i].library);
        lua_getfield(lua, -1, wrapped[i].name);
        lua_pushinteger(lua, wrapped[i].use);
        lua_pushcclosure(lua, wrapped[i].wrapper, 2);
        lua_setfield(lua, -2, wrapped[i].name);
        lua_pop(lua, 1);
    }
}

/* The table `package` is on top of the stack. Secant's compiled modules come last, and so hide no
 * module of the user's. */
static void extend_paths(lua_State *lua, const char *folder) {
    char shipped[PATH_MAX];
    const int package = lua_gettop(lua);
    lua_pushfstring(lua, "%s?.lua;%s?/init.lua;", folder, folder);
    if (script_configs_folder(shipped)) {
        lua_pushfstring(lua, "%s/?.lua;", shipped);
    }
    lua_getfield(lua, package, "path");
    lua_concat(lua, lua_gettop(lua) - package);
    lua_setfield(lua, package, "path");
    if (script_modules_folder(shipped)) {
        lua_getfield(lua, package, "cpath");
        lua_pushfstring(lua, ";%s/?.so", shipped);
        lua_concat(lua, 2);
        lua_setfield(lua, package, "cpath");
    }
}

static void redirect_require(lua_State *lua, const char *folder) {
    lua_getglobal(lua, "package");
    extend_paths(lua, folder);
    lua_getfield(lua, -1, "searchers");
    lua_pushvalue(lua, -2);
    lua_pushcclosure(lua, search_module, 1);
    lua_rawseti(lua, -2, 2);
    for (lua_Integer compiled = 3; compiled <= 4; compiled++) {
        lua_rawgeti(lua, -1, compiled);
        lua_pushcclosure(lua, search_compiled, 1);
        lua_rawseti(lua, -2, compiled);
    }
    lua_pop(lua, 2);
}

void files_redirect(lua_State *lua, const char *script) {
    const char *slash = script ? strrchr(script, '/') : NULL;
    lua_pushlstring(lua, slash ? script : "./", slash ? (size_t)(slash - script) + 1 : 2);
    lua_setfield(lua, LUA_REGISTRYINDEX, folder_key);
    lua_register(lua, "loadfile", load_file);
    lua_register(lua, "dofile", do_file);
    redirect_require(lua, script_folder(lua));
    wrap_libraries(lua);
}
