/* A first step written in Lua. */
#include "script/callees/relays.h"
#include "script/fields.h"
#include "script/kinds/readers.h"
#include "script/values.h"

typedef struct {
    script_instance instance;
    secant_opening *opening; /* during the call */
} opening_state;

static const table_form start_form = {"start", (const field[]){START_FIELDS, {0}}};

static secant_opening *opening_of(lua_State *lua) {
    const opening_state *state = lua_touserdata(lua, lua_upvalueindex(1));
    if (!state->opening) {
        luaL_error(lua, "the first step is over");
    }
    return state->opening;
}

/* The error only ends the function: the run already has its status and message. */
static int try_length(lua_State *lua) {
    secant_opening *opening = opening_of(lua);
    double f = 0;
    if (!opening->try_length(opening, luaL_checknumber(lua, 1), &f)) {
        return luaL_error(lua, "the run has ended");
    }
    lua_pushnumber(lua, f);
    return 1;
}

static int share(lua_State *lua) {
    lua_pushnumber(lua, opening_of(lua)->share);
    return 1;
}

static int judge(lua_State *lua) {
    secant_opening *opening = opening_of(lua);
    opening->radius = luaL_checknumber(lua, 1);
    lua_pushnumber(lua, opening->judge(opening));
    return 1;
}

static void first_step(secant_context *context, secant_opening *opening) {
    static const luaL_Reg functions[] = {
        {"try", try_length}, {"judge", judge}, {"share", share}, {0}};
    opening_state *state = context->state;
    lua_State *lua = instance_begin(context, SLOT_FUNCTION);
    fields_push(lua, &start_form, opening);
    lua_pushlightuserdata(lua, state);
    luaL_setfuncs(lua, functions, 1);
    state->opening = opening;
    instance_allow_callees(context, relay_first_step, opening);
    if (instance_finish(context, 2) &&
        values_read_number(context, -2, "the first result, radius,", &opening->radius) &&
        !lua_isnil(lua, -1)) {
        values_read_number(context, -1, "the second result, zeta,", &opening->zeta);
    }
    state->opening = NULL;
}

const secant_plugin script_first_step_reader = {
    READER(SECANT_FIRST_STEP, "function(start, run)", opening_state),
    .create = instance_create,
    .first_step = first_step,
};
