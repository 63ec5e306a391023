/* The functions that a config is given. */
#include "config/parts.h"
#include "config/sif_selection.h"
#include "program/kinds.h"

/* Made on first use: the config's own registry has to wait for its `plugin_path`. */
static secant_registry *early_registry(lua_State *lua) {
    config_host *host = lua_touserdata(lua, lua_upvalueindex(1));
    secant_error error;
    if (!host->registry && !(host->registry = secant_registry_create(host->plugin_paths, &error))) {
        luaL_error(lua, "%s", error.message);
    }
    return host->registry;
}

/* available(kind, name) */
static int is_available(lua_State *lua) {
    const char *typed = luaL_checkstring(lua, 1);
    const char *name = luaL_checkstring(lua, 2);
    secant_kind kind = 0;
    luaL_argcheck(lua, kind_named(typed, &kind), 1,
                  "expected a kind of plugin, such as \"solver\"");
    lua_pushboolean(lua, secant_registry_find(early_registry(lua), kind, name, NULL) != NULL);
    return 1;
}

/* sif { dir = ..., class = ..., min_n = ..., max_n = ... } */
static int select_sif_files(lua_State *lua) {
    const config_host *host = lua_touserdata(lua, lua_upvalueindex(1));
    return sif_select_for_lua(lua, early_registry(lua), host->home);
}

void config_set_globals(lua_State *lua, config_host *host) {
    static const luaL_Reg functions[] = {{"grid", config_grid},
                                         {"available", is_available},
                                         {"sif", select_sif_files},
                                         {"locate", config_locate},
                                         {0}};
    lua_pushglobaltable(lua);
    lua_pushlightuserdata(lua, host);
    luaL_setfuncs(lua, functions, 1);
    lua_pop(lua, 1);
}
