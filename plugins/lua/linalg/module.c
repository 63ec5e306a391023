/* require("linalg"): small dense algebra for Lua, on LAPACKE and OpenBLAS. */
#include "../../blas_room.h"
#include "../../blas_threads.h"
#include "matrix.h"

/* Calls its first upvalue on one thread, and puts the name in its second before any error. */
static int call_named(lua_State *lua) {
    lua_pushvalue(lua, lua_upvalueindex(1));
    lua_insert(lua, 1);
    const int threads = blas_threads_hold();
    const int status = lua_pcall(lua, lua_gettop(lua) - 1, LUA_MULTRET, 0);
    blas_threads_release(threads);
    if (status != LUA_OK) {
        return luaL_error(lua, "linalg.%s: %s", lua_tostring(lua, lua_upvalueindex(2)),
                          lua_tostring(lua, -1));
    }
    return lua_gettop(lua);
}

__attribute__((visibility("default"))) int luaopen_linalg(lua_State *lua) {
    const luaL_Reg *const subjects[] = {arranging_functions, product_functions, factoring_functions,
                                        spectral_functions, NULL};
    if (!blas_take_room()) {
        return luaL_error(lua, "linalg: " BLAS_HAS_NO_ROOM);
    }
    lua_newtable(lua);
    for (const luaL_Reg *const *subject = subjects; *subject; subject++) {
        for (const luaL_Reg *function = *subject; function->name; function++) {
            lua_pushcfunction(lua, function->func);
            lua_pushstring(lua, function->name);
            lua_pushcclosure(lua, call_named, 2);
            lua_setfield(lua, -2, function->name);
        }
    }
    return 1;
}
