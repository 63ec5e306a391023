/* A projection written in Lua. */
#include "script/callees/relays.h"
#include "script/fields.h"
#include "script/kinds/readers.h"

#include <string.h>

typedef struct {
    script_instance instance;
    secant_projection *step; /* during the call */
} projection_state;

enum { SLOT_STEP = SLOT_FIRST_FREE };

static const table_form step_form = {
    "step", (const field[]){FIELD(secant_projection, unprojected_decrease, FIELD_REAL),
                            FIELD(secant_projection, cauchy_t, FIELD_REAL),
                            FIELD(secant_projection, cauchy_decrease, FIELD_REAL),
                            FIELD(secant_projection, decrease, FIELD_REAL),
                            FIELD(secant_projection, slope, FIELD_REAL),
                            FIELD(secant_projection, stopped, FIELD_COUNT),
                            FIELD(secant_projection, free_count, FIELD_COUNT),
                            {"estimate", offsetof(secant_projection, decrease), FIELD_REAL, true},
                            LATE_FIELD(secant_projection, is_estimate, FIELD_BOOLEAN),
                            LATE_FIELD(secant_projection, active_count, FIELD_COUNT),
                            LATE_FIELD(secant_projection, last_f, FIELD_REAL),
                            LATE_FIELD(secant_projection, last_length, FIELD_REAL),
                            LATE_FIELD(secant_projection, last_slope, FIELD_REAL),
                            LATE_FIELD(secant_projection, last_slope_new, FIELD_REAL),
                            ELSEWHERE(survey),
                            ELSEWHERE(leap),
                            ELSEWHERE(shorten),
                            ELSEWHERE(minimize),
                            ELSEWHERE(descend),
                            ELSEWHERE(restart),
                            {0}}};

static secant_projection *step_of(lua_State *lua) {
    const projection_state *state = lua_touserdata(lua, lua_upvalueindex(1));
    if (!state->step) {
        luaL_error(lua, "that step is over");
    }
    return state->step;
}

/* The error only ends the function: the run already has its status and message. */
static int end_move(lua_State *lua, bool going) {
    return going ? 0 : luaL_error(lua, "the run has ended");
}

static bool needs_spectrum(lua_State *lua, int key) {
    const char *name = lua_type(lua, key) == LUA_TSTRING ? lua_tostring(lua, key) : "";
    return strcmp(name, "decrease") == 0 || strcmp(name, "cauchy_t") == 0 ||
           strcmp(name, "cauchy_decrease") == 0;
}

/* Each move changes the numbers, so they are read when they are asked for. Only `estimate` is ever
 * an estimate. */
static int index_step(lua_State *lua) {
    secant_projection *step = step_of(lua);
    if (step->is_estimate && needs_spectrum(lua, 2)) {
        end_move(lua, step->decompose(step));
    }
    return fields_index(lua, &step_form, step);
}

static int shorten(lua_State *lua) {
    secant_projection *step = step_of(lua);
    return end_move(lua, step->shorten(step, luaL_checknumber(lua, 1)));
}

static int minimize(lua_State *lua) {
    secant_projection *step = step_of(lua);
    return end_move(lua, step->minimize(step));
}

static int descend(lua_State *lua) {
    secant_projection *step = step_of(lua);
    return end_move(lua, step->descend(step, luaL_checknumber(lua, 1)));
}

static int restart(lua_State *lua) {
    secant_projection *step = step_of(lua);
    return end_move(lua, step->restart(step));
}

static int survey(lua_State *lua) {
    secant_projection *step = step_of(lua);
    const secant_path_step path = step->survey(step, luaL_checknumber(lua, 1));
    lua_pushnumber(lua, path.length);
    lua_pushnumber(lua, path.slope);
    lua_pushinteger(lua, path.stopped);
    return 3;
}

static int leap(lua_State *lua) {
    secant_projection *step = step_of(lua);
    return end_move(lua, step->leap(step, luaL_checknumber(lua, 1), luaL_optnumber(lua, 2, 0)));
}

static bool create(secant_context *context) {
    static const luaL_Reg moves[] = {{"minimize", minimize},
                                     {"descend", descend},
                                     {"restart", restart},
                                     {"shorten", shorten},
                                     {"survey", survey},
                                     {"leap", leap},
                                     {0}};
    if (!instance_create(context)) {
        return false;
    }
    projection_state *state = context->state;
    lua_State *lua = state->instance.lua;
    lua_newtable(lua);
    lua_pushlightuserdata(lua, state);
    luaL_setfuncs(lua, moves, 1);
    fields_push_metatable(lua, index_step, state);
    lua_setmetatable(lua, SLOT_STEP);
    state->instance.slots = SLOT_STEP;
    return true;
}

static void fit(secant_context *context, secant_projection *step) {
    projection_state *state = context->state;
    lua_pushvalue(instance_begin(context, SLOT_FUNCTION), SLOT_STEP);
    state->step = step;
    instance_allow_callees(context, relay_projection, step);
    instance_finish(context, 0);
    state->step = NULL;
}

const secant_plugin script_projection_reader = {
    READER(SECANT_PROJECTION, "function(step, run)", projection_state),
    .create = create,
    .projection = fit,
    .on_demand = true,
};
