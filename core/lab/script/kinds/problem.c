/* A problem written in Lua. */
#include "script/kinds/readers.h"
#include "script/preconditioner/offer.h"
#include "script/values.h"

#include <math.h>

enum { SLOT_X = SLOT_FIRST_FREE, SLOT_G };

typedef struct {
    script_instance instance;
    bool confirmed; /* that fg writes to g */
    script_offer offer;
} problem_state;

static double *read_numbers(secant_context *context, int slot, double *numbers) {
    lua_State *lua = instance_lua(context);
    for (size_t i = 0; numbers && i < context->n; i++) {
        lua_rawgeti(lua, slot, (lua_Integer)i + 1);
        numbers[i] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    return numbers;
}

static const double *read_bounds(secant_context *context, int slot) {
    return lua_isnil(instance_lua(context), slot)
               ? NULL
               : read_numbers(context, slot,
                              context->host->allocate(context, context->n, sizeof(double)));
}

static void free_own(secant_context *context) {
    script_matrix_free(&((problem_state *)context->state)->offer.matrix);
}

static bool create(secant_context *context) {
    if (!instance_create(context)) {
        return false;
    }
    lua_State *lua = instance_lua(context);
    context->n = lua_rawlen(lua, SLOT_START);
    context->family = lua_tostring(lua, SLOT_FAMILY);
    context->lower = read_bounds(context, SLOT_LOWER);
    context->upper = read_bounds(context, SLOT_UPPER);
    lua_pushinteger(lua, (lua_Integer)context->n);
    lua_setfield(lua, SLOT_RUN, "n");
    lua_createtable(lua, (int)context->n, 0);
    lua_createtable(lua, (int)context->n, 0);
    problem_state *state = context->state;
    state->instance.slots = SLOT_G;
    state->instance.free_own = free_own;
    context->has_diagonal = !lua_isnil(lua, SLOT_OPTIONAL);
    context->has_hessp = !lua_isnil(lua, SLOT_HESSP);
    context->has_true_f = !lua_isnil(lua, SLOT_TRUE_F);
    script_offer_create(context, &state->offer);
    return true;
}

static void start(secant_context *context, double *x0) { read_numbers(context, SLOT_START, x0); }

/* Calls fg at x, with g set to zeros: integers, unless `float_blanks`. */
static bool call_fg(secant_context *context, const double *x, bool float_blanks, double *f) {
    lua_State *lua = instance_begin(context, SLOT_FUNCTION);
    for (size_t i = 0; i < context->n; i++) {
        lua_pushnumber(lua, x[i]);
        lua_rawseti(lua, SLOT_X, (lua_Integer)i + 1);
        if (float_blanks) {
            lua_pushnumber(lua, 0);
        } else {
            lua_pushinteger(lua, 0);
        }
        lua_rawseti(lua, SLOT_G, (lua_Integer)i + 1);
    }
    lua_pushvalue(lua, SLOT_X);
    lua_pushvalue(lua, SLOT_G);
    if (!instance_finish(context, 1)) {
        return false;
    }
    const int type = lua_type(lua, -1);
    *f = lua_tonumber(lua, -1);
    lua_pop(lua, 1);
    return type == LUA_TNUMBER ||
           instance_blame(context, "fg must return a number, not %s", lua_typename(lua, type));
}

static bool read_gradient(secant_context *context, double *g) {
    lua_State *lua = instance_lua(context);
    for (size_t i = 0; i <= context->n + 1; i++) {
        const int type = lua_rawgeti(lua, SLOT_G, (lua_Integer)i);
        const double value = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
        if (i == 0 || i > context->n) {
            if (type != LUA_TNIL) {
                return instance_blame(context, "fg set g[%zu], but g runs from 1 to %zu", i,
                                      context->n);
            }
        } else if (type == LUA_TNUMBER) {
            g[i - 1] = value;
        } else {
            return instance_blame(context, "g[%zu] must be a number, not %s", i,
                                  lua_typename(lua, type));
        }
    }
    return true;
}

static size_t count_integer_zeros(lua_State *lua, size_t n) {
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        lua_rawgeti(lua, SLOT_G, (lua_Integer)i + 1);
        count += lua_isinteger(lua, -1) && lua_tointeger(lua, -1) == 0;
        lua_pop(lua, 1);
    }
    return count;
}

/* An fg that says `g = {...}` leaves zeros behind, which would pass for convergence. Arithmetic
 * on x leaves floats, so only `g[i] = 0` looks the same; a call with float blanks shows that. */
static bool confirm_gradient(secant_context *context, const double *x) {
    lua_State *lua = instance_lua(context);
    double f = NAN;
    if (count_integer_zeros(lua, context->n) < context->n) {
        return true;
    }
    if (!call_fg(context, x, true, &f)) {
        return false;
    }
    return count_integer_zeros(lua, context->n) > 0 ||
           instance_blame(context, "fg must fill in the table g that it is given: g[i] = ...");
}

static double evaluate(secant_context *context, const double *x, double *g) {
    problem_state *state = context->state;
    double f = NAN;
    if (!call_fg(context, x, false, &f) || !read_gradient(context, g)) {
        return NAN;
    }
    if (!state->confirmed && isfinite(f)) {
        state->confirmed = true;
        return confirm_gradient(context, x) ? f : NAN;
    }
    return f;
}

static void diagonal(secant_context *context, const double *x, double *d) {
    values_push_list(instance_begin(context, SLOT_OPTIONAL), x, context->n);
    if (instance_finish(context, 1)) {
        values_read_list(context, -1, "the result of diagonal", d, context->n);
    }
}

static void hessp(secant_context *context, const double *x, const double *v, double *hv) {
    lua_State *lua = instance_begin(context, SLOT_HESSP);
    values_push_list(lua, x, context->n);
    values_push_list(lua, v, context->n);
    if (instance_finish(context, 1)) {
        values_read_list(context, -1, "the result of hessp", hv, context->n);
    }
}

static double true_f(secant_context *context, const double *x) {
    double f = NAN;
    values_push_list(instance_begin(context, SLOT_TRUE_F), x, context->n);
    const bool is_read =
        instance_finish(context, 1) && values_read_number(context, -1, "the result of true_f", &f);
    return is_read ? f : NAN;
}

const secant_plugin script_problem_reader = {
    READER(SECANT_PROBLEM, "{ x0 = {...}, fg = function(x, g) }", problem_state),
    .create = create,
    .start = start,
    .evaluate = evaluate,
    .diagonal = diagonal,
    .hessp = hessp,
    .true_f = true_f,
};
