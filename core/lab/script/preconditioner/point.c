/* The table `point`, which has what secant_preconditioning has. */
#include "script/fields.h"
#include "script/kinds/readers.h"
#include "script/preconditioner/views.h"
#include "script/values.h"

static const table_form point_form = {
    "point", (const field[]){FIELD(secant_preconditioning, f, FIELD_REAL),
                             FIELD(secant_preconditioning, gnorm, FIELD_REAL),
                             FIELD(secant_preconditioning, evaluations, FIELD_COUNT),
                             FIELD(secant_preconditioning, moved, FIELD_BOOLEAN),
                             FIELD(secant_preconditioning, binding_changed, FIELD_BOOLEAN),
                             FIELD(secant_preconditioning, has_given_scaling, FIELD_BOOLEAN),
                             FIELD(secant_preconditioning, has_noisy_g, FIELD_BOOLEAN),
                             FIELD(secant_preconditioning, has_ranks, FIELD_BOOLEAN),
                             ELSEWHERE(x),
                             ELSEWHERE(g),
                             ELSEWHERE(trial),
                             ELSEWHERE(rejected_x),
                             ELSEWHERE(rejected_g),
                             ELSEWHERE(binding),
                             ELSEWHERE(evaluate),
                             ELSEWHERE(release),
                             {0}}};

static const table_form trial_form = {"trial", (const field[]){TRIAL_FIELDS, {0}}};

static preconditioner_view *view_of(lua_State *lua) {
    preconditioner_view *view = lua_touserdata(lua, lua_upvalueindex(1));
    if (!view->call) {
        luaL_error(lua, "point.evaluate and point.release work only within `prepare`");
    }
    return view;
}

/* The error only ends the function: the run already has its status and message. */
static int evaluate(lua_State *lua) {
    const preconditioner_view *view = view_of(lua);
    double *x = view_vector(lua, 1, view->n);
    double f = 0;
    if (!view->call->evaluate(view->call, x, &f, x + view->n)) {
        return luaL_error(lua, "the run has ended");
    }
    lua_pushnumber(lua, f);
    values_push_list(lua, x + view->n, view->n);
    return 2;
}

/* It calls the factor's functions, which must not find `prepare` running. */
static int release(lua_State *lua) {
    preconditioner_view *view = view_of(lua);
    secant_preconditioning *call = view->call;
    if (view->has_own_factor && call->operations & SECANT_FACTOR && !view->has_released) {
        view->has_released = true;
        view->call = NULL;
        call->release(call);
        view->call = call;
    }
    return 0;
}

static void push_binding(lua_State *lua, const bool *binding, size_t n) {
    lua_createtable(lua, (int)n, 0);
    for (size_t i = 0; i < n; i++) {
        lua_pushboolean(lua, binding[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

/* What is missing is false, since to read a field that is nil is an error. */
static void set_vector(lua_State *lua, const char *name, const double *vector, size_t n) {
    vector ? values_push_list(lua, vector, n) : lua_pushboolean(lua, false);
    lua_setfield(lua, -2, name);
}

void view_push_point(lua_State *lua, preconditioner_view *view) {
    static const luaL_Reg functions[] = {{"evaluate", evaluate}, {"release", release}, {0}};
    const secant_preconditioning *call = view->call;
    fields_push(lua, &point_form, call);
    set_vector(lua, "x", call->x, view->n);
    set_vector(lua, "g", call->g, view->n);
    set_vector(lua, "rejected_x", call->rejected_x, view->n);
    set_vector(lua, "rejected_g", call->rejected_g, view->n);
    call->trial ? fields_push(lua, &trial_form, call->trial) : lua_pushboolean(lua, false);
    lua_setfield(lua, -2, "trial");
    call->binding ? push_binding(lua, call->binding, view->n) : lua_pushboolean(lua, false);
    lua_setfield(lua, -2, "binding");
    lua_pushlightuserdata(lua, view);
    luaL_setfuncs(lua, functions, 1);
}
