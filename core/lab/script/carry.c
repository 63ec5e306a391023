/* A Lua plugin's `carry`, whose work lua/carry.lua does. The kinds of one file have one state,
 * which the first of them carries; each carries the plugins that it has called. */
#include "script/callees/callees.h"
#include "script/modules.h"

enum { CONTEXT = 1, CARRIER, RUN, FUNCTION, OPTIONAL };

static void carry_lua(lua_State *lua, secant_carrier *carrier) {
    size_t length = 0;
    modules_import(lua, "carry");
    lua_getfield(lua, -1, carrier->restoring ? "restore" : "save");
    for (int index = RUN; index <= OPTIONAL; index++) {
        lua_pushvalue(lua, index);
    }
    if (carrier->restoring) {
        luaL_Buffer buffer;
        carrier->move(carrier, &length, sizeof length);
        const bool whole = carrier->move(carrier, luaL_buffinitsize(lua, &buffer, length), length);
        luaL_pushresultsize(&buffer, whole ? length : 0);
        lua_call(lua, 4, 0);
        return;
    }
    lua_call(lua, 3, 1);
    const char *bytes = lua_tolstring(lua, -1, &length);
    carrier->move(carrier, &length, sizeof length);
    carrier->move(carrier, (void *)bytes, length);
}

static int carry_protected(lua_State *lua) {
    secant_context *context = lua_touserdata(lua, CONTEXT);
    secant_carrier *carrier = lua_touserdata(lua, CARRIER);
    if (!partner_of(context)) {
        carry_lua(lua, carrier);
    }
    callees_carry(lua, context, RUN, carrier);
    return 0;
}

void instance_carry(secant_context *context, secant_carrier *carrier) {
    lua_State *lua = instance_lua(context);
    lua_settop(lua, instance_result(context) - 1);
    lua_pushcfunction(lua, carry_protected);
    lua_pushlightuserdata(lua, context);
    lua_pushlightuserdata(lua, carrier);
    lua_pushvalue(lua, SLOT_RUN);
    lua_pushvalue(lua, SLOT_FUNCTION);
    lua_pushvalue(lua, SLOT_OPTIONAL);
    secant_error error;
    if (script_call(lua, OPTIONAL, 0, &error)) {
        instance_blame(context, "its state cannot be %s: %s",
                       carrier->restoring ? "restored" : "saved", error.message);
    }
}
