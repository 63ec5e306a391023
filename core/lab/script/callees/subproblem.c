/* The relay of subproblem solvers. */
#include "script/callees/arguments.h"
#include "script/callees/relays.h"
#include "script/kinds/readers.h"
#include "script/lazy.h"
#include "script/values.h"

#include <math.h>
#include <string.h>

enum { MOST_DIMENSION = 2 * SECANT_MAX_MEMORY + 1 };

/* The three methods of a lazy z have as upvalues the state, the number of its call, and Δ. */
static int fill_z(lua_State *lua) {
    const subproblem_instance *state = lua_touserdata(lua, lua_upvalueindex(1));
    luaL_checktype(lua, 1, LUA_TTABLE);
    if (!state->model || state->calls != lua_tointeger(lua, lua_upvalueindex(2))) {
        return luaL_error(lua,
                          "that step is over; to keep a cut step's z, read it in its own call");
    }
    const secant_model *spectrum = secant_spectrum(state->model);
    secant_step step = {sizeof step, .z = (double[MOST_DIMENSION]){0}};
    secant_cut_in_spectrum(spectrum, lua_tonumber(lua, lua_upvalueindex(3)), 0, &step);
    lua_pushnil(lua);
    lua_setmetatable(lua, 1);
    for (size_t i = 0; i < spectrum->dimension; i++) {
        lua_pushnumber(lua, step.z[i]);
        lua_rawseti(lua, 1, (lua_Integer)i + 1);
    }
    return 0;
}

static int index_z(lua_State *lua) {
    fill_z(lua);
    lua_pushvalue(lua, 2);
    lua_rawget(lua, 1);
    return 1;
}

static int length_of_z(lua_State *lua) {
    fill_z(lua);
    lua_pushinteger(lua, (lua_Integer)lua_rawlen(lua, 1));
    return 1;
}

static void push_lazy_z(lua_State *lua, subproblem_instance *state, double radius) {
    lua_newtable(lua);
    lua_pushlightuserdata(lua, state);
    lua_pushinteger(lua, state->calls);
    lua_pushnumber(lua, radius);
    lazy_push_metatable(lua, &(lazy_methods){index_z, length_of_z, fill_z}, 3);
    lua_setmetatable(lua, -2);
    state->lazy_z = lua_topointer(lua, -1);
}

/* The run's model, as a callee that works on demand sees it. */
typedef struct {
    const secant_model *model;
    double cut_radius; /* NaN unless its last request was a cut that succeeded */
} watched_model;

static const secant_model *fetch_spectrum(void *source) {
    return secant_spectrum(((watched_model *)source)->model);
}

static bool cut_step(void *source, double radius, double least_share, secant_step *step) {
    watched_model *watched = source;
    const bool is_cut = secant_cut_step(watched->model, radius, least_share, step);
    watched->cut_radius = is_cut ? radius : NAN;
    return is_cut;
}

static void require_finite(lua_State *lua, const char *what, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (!values || !isfinite(values[i])) {
            luaL_error(lua, "run.call: the model's %s[%d] is missing, or not finite", what,
                       (int)i + 1);
        }
    }
}

/* What the table lacks is as in the run's model. Its dimension is the length of its g. */
static secant_model read_model(lua_State *lua, const secant_context *caller,
                               const secant_model *own) {
    static const field fields[] = {MODEL_FIELDS, {0}};
    secant_model model = {.size = sizeof model, .rank = own->rank};
    argument_fields(lua, FIRST_ARGUMENT, &(table_form){"model", fields}, &model);
    const bool has_g = lua_getfield(lua, FIRST_ARGUMENT, "g") == LUA_TTABLE;
    const size_t k = model.dimension = has_g ? (size_t)luaL_len(lua, -1) : own->dimension;
    model.g = argument_list_field(lua, "g", k, own->g);
    model.lambda = argument_list_field(lua, "lambda", k, k == own->dimension ? own->lambda : NULL);
    if (k > 2 * caller->memory + 1) {
        luaL_error(lua, "run.call: a model's dimension is at most 2m + 1, not %d", (int)k);
    }
    require_finite(lua, "g", model.g, k);
    require_finite(lua, "lambda", model.lambda, k);
    model.rank = model.rank < k && model.rank + 1 >= k ? model.rank : k;
    return model;
}

static int push_facts(lua_State *lua, const secant_step *step) {
    lua_createtable(lua, 0, 3);
    result_set_number(lua, "sigma", step->sigma);
    result_set_number(lua, "decrease", step->decrease);
    result_set_number(lua, "norm", step->norm);
    return 2;
}

/* Pushes z. */
static void solve_on_demand(lua_State *lua, subproblem_instance *state, secant_context *callee,
                            double radius, secant_step *step) {
    watched_model watched = {state->model, NAN};
    const secant_model view = {sizeof view, .fetch_spectrum = fetch_spectrum, .cut_step = cut_step,
                               .source = &watched};
    state->is_cut = false;
    state->lazy_z = NULL;
    callee->plugin->subproblem(callee, &view, radius, step);
    if (!isnan(watched.cut_radius) && secant_norm(2 * callee->memory + 1, step->z) == 0) {
        state->callees = *step;
        push_lazy_z(lua, state, watched.cut_radius);
    } else {
        values_push_list(lua, step->z, secant_spectrum(state->model)->dimension);
    }
}

/* What `secant check` asks of a solver that has chosen a smaller radius. The Cauchy point's
 * decrease is concave in Δ, so this share of it is left. The floor keeps a radius of next to 0 from
 * passing. */
static double share_of_cauchy(double radius, double given) {
    return fmin(1, fmax(radius / given, 0.01));
}

int relay_subproblem(lua_State *lua, secant_context *caller, secant_context *callee) {
    subproblem_instance *state = caller->state;
    argument_require_table(lua, FIRST_ARGUMENT, "the model");
    const double radius = argument_number(lua, SECOND_ARGUMENT, "the radius");
    if (!(radius > 0 && isfinite(radius))) {
        return luaL_error(lua, "run.call: the radius must be positive and finite, not %f", radius);
    }
    double z[MOST_DIMENSION];
    secant_step step = {sizeof step, .z = memset(z, 0, (2 * caller->memory + 1) * sizeof *z),
                        .sigma = NAN};
    caller->cut_share = secant_cut_share(callee) * share_of_cauchy(radius, caller->run->radius);
    const bool is_unread = argument_is_own(lua, caller) && lazy_is_unfilled(lua, FIRST_ARGUMENT);
    if (is_unread && callee->plugin->on_demand) {
        solve_on_demand(lua, state, callee, radius, &step);
        return push_facts(lua, &step);
    }
    const secant_model *own = secant_spectrum(state->model);
    const secant_model model = is_unread ? *own : read_model(lua, caller, own);
    if (model.dimension > 0) {
        callee->plugin->subproblem(callee, &model, radius, &step);
    }
    values_push_list(lua, z, model.dimension);
    return push_facts(lua, &step);
}
