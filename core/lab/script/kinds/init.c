/* An initialization written in Lua. */
#include "script/callees/relays.h"
#include "script/kinds/readers.h"
#include "script/pairs/table.h"

static void set_previous(lua_State *lua, const char *key, double value) {
    lua_pushstring(lua, key);
    lua_pushnumber(lua, value);
    lua_rawset(lua, SLOT_RUN);
}

static void init(secant_context *context, const secant_pairs *pairs, secant_scales *scales) {
    lua_State *lua = instance_begin(context, SLOT_FUNCTION);
    /* A host that calls an init outside a run gives the previous values here alone. */
    set_previous(lua, "zeta", scales->zeta);
    set_previous(lua, "zeta_c", scales->zeta_c);
    pairs_table_push(context, pairs, NULL);
    instance_allow_callees(context, relay_init, scales);
    if (!pairs_table_finish(context, LUA_MULTRET)) {
        return;
    }
    const int count = lua_gettop(lua) + 1 - instance_result(context);
    if (count != 2) {
        instance_blame(context,
                       "the function must return two numbers (zeta, zeta_c), not %d value%s", count,
                       count == 1 ? "" : "s");
    } else if (lua_type(lua, -2) != LUA_TNUMBER || lua_type(lua, -1) != LUA_TNUMBER) {
        instance_blame(context, "the function must return two numbers (zeta, zeta_c), not %s, %s",
                       luaL_typename(lua, -2), luaL_typename(lua, -1));
    } else {
        scales->zeta = lua_tonumber(lua, -2);
        scales->zeta_c = lua_tonumber(lua, -1);
    }
}

const secant_plugin script_init_reader = {
    READER(SECANT_INIT, "function(pairs, run)", pairs_instance),
    .create = pairs_table_create,
    .init = init,
    .on_demand = true,
};
