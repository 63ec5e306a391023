#include "script/callees/callees.h"

#include "support/number.h"

#include <string.h>

enum { MOST_OPTIONS = 64 };

/* A field of `run`, so that a saved state carries it: for each callee, a table with its name and
 * its options. */
static const char STARTED[] = "__started";

static void push_started(lua_State *lua, int run) {
    lua_pushstring(lua, STARTED);
    if (lua_rawget(lua, run) == LUA_TNIL) {
        lua_newtable(lua);
        lua_copy(lua, -1, -2);
        lua_pushstring(lua, STARTED);
        lua_insert(lua, -2);
        lua_rawset(lua, run);
    }
}

/* Whether the second table has every entry of the first. */
static bool is_within(lua_State *lua, int part, int whole) {
    const int top = lua_gettop(lua);
    bool is = true;
    for (lua_pushnil(lua); is && lua_next(lua, part); lua_pop(lua, 2)) {
        lua_pushvalue(lua, -2);
        lua_rawget(lua, whole);
        is = lua_rawequal(lua, -1, -2);
    }
    lua_settop(lua, top);
    return is;
}

/* `wanted` is a name, or a table like the one on top of the stack. */
static bool is_entry_for(lua_State *lua, int wanted) {
    const int entry = lua_gettop(lua);
    if (lua_istable(lua, wanted)) {
        return is_within(lua, wanted, entry) && is_within(lua, entry, wanted);
    }
    lua_pushnil(lua);
    bool is = lua_next(lua, entry) && lua_rawequal(lua, -1, wanted);
    lua_pop(lua, is);
    is = is && !lua_next(lua, entry);
    lua_settop(lua, entry);
    return is;
}

static void push_entry(lua_State *lua, int wanted) {
    lua_createtable(lua, 1, 0);
    if (!lua_istable(lua, wanted)) {
        lua_pushvalue(lua, wanted);
        lua_rawseti(lua, -2, 1);
        return;
    }
    for (lua_pushnil(lua); lua_next(lua, wanted);) {
        lua_pushvalue(lua, -2);
        lua_insert(lua, -2);
        lua_rawset(lua, -4);
    }
}

/* Of the value on top of the stack, which it replaces. */
static const char *option_text(lua_State *lua, const char *name) {
    char text[NUMBER_TEXT_SIZE];
    if (lua_type(lua, -1) == LUA_TNUMBER) {
        lua_pushstring(lua, number_format(lua_tonumber(lua, -1), text));
    } else if (lua_isstring(lua, -1) || lua_isboolean(lua, -1)) {
        luaL_tolstring(lua, -1, NULL);
    } else {
        luaL_error(lua, "run.call: option '%s' must be a number, a boolean or a string", name);
    }
    lua_replace(lua, -2);
    return lua_tostring(lua, -1);
}

/* Starts the plugin of the entry on top of the stack. The options' texts stay on it meanwhile. */
static secant_context *start(lua_State *lua, secant_context *context) {
    const int entry = lua_gettop(lua);
    secant_setting settings[MOST_OPTIONS];
    size_t count = 0;
    luaL_checkstack(lua, MOST_OPTIONS + 4, NULL);
    const char *name = lua_rawgeti(lua, entry, 1) == LUA_TSTRING ? lua_tostring(lua, -1) : NULL;
    for (lua_pushnil(lua); name && lua_next(lua, entry); lua_insert(lua, -2)) {
        if (lua_type(lua, -2) == LUA_TSTRING && count < MOST_OPTIONS) {
            const char *option = lua_tostring(lua, -2);
            settings[count++] = (secant_setting){option, option_text(lua, option)};
        } else if (lua_tointeger(lua, -2) != 1) {
            name = NULL;
        }
    }
    if (!name) {
        luaL_error(lua, "run.call takes a plugin's name first, or a table such as "
                        "{ \"paper\", eta1 = 0.1 }");
    }
    secant_error error;
    secant_context *callee = context->callees->start(context, name, settings, count, &error);
    if (!callee) {
        luaL_error(lua, "run.call: %s", error.message);
    }
    lua_settop(lua, entry);
    return callee;
}

/* Options may change from call to call, so a callee without a state makes room for another. */
static size_t find_room(lua_State *lua, const script_instance *instance) {
    size_t place = instance->callee_count;
    if (place < MOST_CALLEES) {
        return place;
    }
    while (place-- > 0) {
        if (instance->callees[place]->plugin->state_size == 0) {
            return place;
        }
    }
    return (size_t)luaL_error(lua,
                              "run.call keeps a state for each name and set of options, and has "
                              "room for %d; do the options change from call to call?",
                              MOST_CALLEES);
}

/* For the first argument. The list of those started is on top of the stack. */
static secant_context *find_or_start(lua_State *lua, secant_context *context) {
    script_instance *instance = context->state;
    for (size_t i = 0; i < instance->callee_count; i++) {
        const bool is_found =
            lua_rawgeti(lua, -1, (lua_Integer)i + 1) == LUA_TTABLE && is_entry_for(lua, 1);
        lua_pop(lua, 1);
        if (is_found) {
            return instance->callees[i];
        }
    }
    const size_t place = find_room(lua, instance);
    push_entry(lua, 1);
    secant_context *callee = start(lua, context);
    context->callees->stop(instance->callees[place]);
    instance->callees[place] = callee;
    instance->callee_count += place == instance->callee_count;
    lua_rawseti(lua, -2, (lua_Integer)place + 1);
    return callee;
}

static void raise_failure(lua_State *lua, const secant_context *callee) {
    const char *failure = callee->callees->failure(callee);
    if (failure) {
        luaL_error(lua, "%s '%s' failed: %s", secant_kind_name(callee->plugin->kind),
                   callee->plugin->name, failure);
    }
}

static int call(lua_State *lua) {
    secant_context *context = lua_touserdata(lua, lua_upvalueindex(1));
    const script_instance *instance = context->state;
    if (!instance->call.relay) {
        return luaL_error(lua, "run.call works only while the function that got this `run` is "
                               "being called, and not for a problem");
    }
    lua_settop(lua, RELAY_ARGUMENTS);
    push_started(lua, lua_upvalueindex(2));
    secant_context *callee = find_or_start(lua, context);
    lua_pop(lua, 1);
    raise_failure(lua, callee);
    callee->run = context->run;
    const int results = instance->call.relay(lua, context, callee);
    raise_failure(lua, callee);
    return results;
}

void callees_push_call(lua_State *lua, secant_context *context, int run) {
    lua_pushlightuserdata(lua, context);
    lua_pushvalue(lua, run);
    lua_pushcclosure(lua, call, 2);
}

void callees_carry(lua_State *lua, secant_context *context, int run, secant_carrier *carrier) {
    script_instance *instance = context->state;
    lua_pushstring(lua, STARTED);
    const size_t count = lua_rawget(lua, run) == LUA_TTABLE ? lua_rawlen(lua, -1) : 0;
    for (size_t i = 0; i < count && i < MOST_CALLEES; i++) {
        if (i == instance->callee_count) {
            luaL_argcheck(lua, lua_rawgeti(lua, -1, (lua_Integer)i + 1) == LUA_TTABLE, 1, STARTED);
            instance->callees[i] = start(lua, context);
            instance->callee_count++;
            lua_pop(lua, 1);
        }
        secant_context *callee = instance->callees[i];
        callee->run = context->run;
        if (callee->plugin->carry) {
            callee->plugin->carry(callee, carrier);
            raise_failure(lua, callee);
        }
    }
    lua_pop(lua, 1);
}

void callees_stop(secant_context *context) {
    script_instance *instance = context->state;
    while (instance->callee_count > 0) {
        context->callees->stop(instance->callees[--instance->callee_count]);
    }
}
