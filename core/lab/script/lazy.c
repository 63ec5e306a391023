#include "script/lazy.h"

static void fill_first_argument(lua_State *lua) {
    if (lua_istable(lua, 1) && luaL_callmeta(lua, 1, "__fill")) {
        lua_pop(lua, 1);
    }
}

/* The standard functions have no upvalues, so each can run in this one's place. */
static int fill_and_call(lua_State *lua) {
    fill_first_argument(lua);
    return lua_tocfunction(lua, lua_upvalueindex(1))(lua);
}

void lazy_prepare(lua_State *lua) {
    static const char *const names[] = {"next", "rawget", "rawset", "rawlen", "setmetatable"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        lua_getglobal(lua, names[i]);
        lua_pushcclosure(lua, fill_and_call, 1);
        lua_setglobal(lua, names[i]);
    }
}

static int fill_and_assign(lua_State *lua) {
    fill_first_argument(lua);
    lua_rawset(lua, 1);
    return 0;
}

static int next_entry(lua_State *lua) {
    luaL_checktype(lua, 1, LUA_TTABLE);
    lua_settop(lua, 2);
    return lua_next(lua, 1) ? 2 : 0;
}

static int fill_and_iterate(lua_State *lua) {
    fill_first_argument(lua);
    lua_pushcfunction(lua, next_entry);
    lua_pushvalue(lua, 1);
    return 2;
}

void lazy_push_metatable(lua_State *lua, const lazy_methods *methods, int upvalues) {
    const luaL_Reg functions[] = {{"__index", methods->index},
                                  {"__fill", methods->fill},
                                  {"__newindex", fill_and_assign},
                                  {"__pairs", fill_and_iterate},
                                  {methods->length ? "__len" : NULL, methods->length},
                                  {0}};
    lua_createtable(lua, 0, 5);
    lua_insert(lua, -upvalues - 1);
    luaL_setfuncs(lua, functions, upvalues);
}

bool lazy_is_unfilled(lua_State *lua, int index) {
    const bool is_lazy = luaL_getmetafield(lua, index, "__fill") != LUA_TNIL;
    lua_pop(lua, is_lazy);
    return is_lazy;
}
