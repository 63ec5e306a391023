/* A Lua state whose files are decoded like all other input, and whose output stays off stdout. */
#include "script/script.h"

#include "script/files.h"
#include "script/lazy.h"
#include "script/modules.h"
#include "support/error.h"

#include <lualib.h>

static int print_to_stderr(lua_State *lua) {
    const int count = lua_gettop(lua);
    luaL_Buffer line;
    luaL_buffinit(lua, &line);
    for (int i = 1; i <= count; i++) {
        luaL_addstring(&line, i > 1 ? "\t" : "");
        luaL_tolstring(lua, i, NULL);
        luaL_addvalue(&line);
    }
    luaL_addchar(&line, '\n');
    fwrite(luaL_buffaddr(&line), 1, luaL_bufflen(&line), stderr);
    return 0;
}

static void redirect_output(lua_State *lua) {
    lua_register(lua, "print", print_to_stderr);
    lua_getglobal(lua, "io");
    lua_getfield(lua, -1, "output");
    lua_getfield(lua, -2, "stderr");
    lua_call(lua, 1, 1);
    lua_setfield(lua, -2, "stdout");
}

/* Takes the script's path and the seed. */
static int set_up(lua_State *lua) {
    luaL_openlibs(lua);
    files_redirect(lua, lua_touserdata(lua, 1));
    redirect_output(lua);
    lazy_prepare(lua);
    modules_prepare(lua);
    lua_getglobal(lua, "math");
    lua_getfield(lua, -1, "randomseed");
    lua_pushvalue(lua, 2);
    lua_call(lua, 1, 0);
    return 0;
}

lua_State *script_open(const char *script, uint64_t seed, secant_error *error) {
    lua_State *lua = luaL_newstate();
    if (!lua) {
        error_no_memory(error);
        return NULL;
    }
    files_set_owner(lua, NULL);
    lua_pushcfunction(lua, set_up);
    lua_pushlightuserdata(lua, (void *)script);
    lua_pushinteger(lua, (lua_Integer)seed);
    if (script_call(lua, 2, 0, error)) {
        lua_close(lua);
        return NULL;
    }
    return lua;
}
