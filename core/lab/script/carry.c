/* A Lua plugin's `carry`, whose work lua/carry.lua does. */
#include "script/instance.h"
#include "script/modules.h"

static int carry_protected(lua_State *lua) {
    secant_carrier *carrier = lua_touserdata(lua, 1);
    size_t length = 0;
    modules_import(lua, "carry");
    lua_getfield(lua, -1, carrier->restoring ? "restore" : "save");
    lua_replace(lua, 1);
    lua_pop(lua, 1);
    if (carrier->restoring) {
        luaL_Buffer buffer;
        carrier->move(carrier, &length, sizeof length);
        const bool whole = carrier->move(carrier, luaL_buffinitsize(lua, &buffer, length), length);
        luaL_pushresultsize(&buffer, whole ? length : 0);
        lua_call(lua, 4, 0);
        return 0;
    }
    lua_call(lua, 3, 1);
    const char *bytes = lua_tolstring(lua, -1, &length);
    carrier->move(carrier, &length, sizeof length);
    carrier->move(carrier, (void *)bytes, length);
    return 0;
}

void instance_carry(secant_context *context, secant_carrier *carrier) {
    if (partner_of(context)) {
        return;
    }
    lua_State *lua = instance_lua(context);
    lua_settop(lua, instance_result(context) - 1);
    lua_pushcfunction(lua, carry_protected);
    lua_pushlightuserdata(lua, carrier);
    lua_pushvalue(lua, SLOT_RUN);
    lua_pushvalue(lua, SLOT_FUNCTION);
    lua_pushvalue(lua, SLOT_OPTIONAL);
    secant_error error;
    if (script_call(lua, 4, 0, &error)) {
        instance_blame(context, "its state cannot be %s: %s",
                       carrier->restoring ? "restored" : "saved", error.message);
    }
}
