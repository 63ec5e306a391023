/* The table `run.given`: what the task or the problem gives. */
#include "script/preconditioner/matrix.h"
#include "script/preconditioner/views.h"
#include "script/values.h"

static const preconditioner_view *view_of(lua_State *lua) {
    return lua_touserdata(lua, lua_upvalueindex(1));
}

static int solve(lua_State *lua) {
    const preconditioner_view *view = view_of(lua);
    lua_settop(lua, 2);
    const double *x = view_vector(lua, 1, view->n);
    double *v = view_vector(lua, 2, view->n);
    view->given->apply(view->n, x, SECANT_SOLVE, v, v + view->n, view->given->user);
    values_push_list(lua, v + view->n, view->n);
    return 1;
}

/* For a matrix or a Jacobian, whichever there is. */
static int take(lua_State *lua) {
    const preconditioner_view *view = view_of(lua);
    const secant_preconditioner *given = view->given;
    const secant_matrix *matrix = (given->matrix ? given->matrix : given->jacobian)(
        view->n, view_vector(lua, 1, view->n), given->user);
    if (!matrix) {
        return luaL_error(lua, "no matrix was given");
    }
    script_matrix_push(lua, matrix);
    return 1;
}

void view_push_given(lua_State *lua, preconditioner_view *view) {
    const secant_preconditioner *given = view->given;
    if (!given) {
        lua_pushboolean(lua, false);
        return;
    }
    lua_createtable(lua, 0, 2);
    lua_pushboolean(lua, given->is_fixed);
    lua_setfield(lua, -2, "is_fixed");
    lua_pushlightuserdata(lua, view);
    lua_pushcclosure(lua, given->apply ? solve : take, 1);
    lua_setfield(lua, -2, given->apply ? "solve" : given->matrix ? "matrix" : "jacobian");
}
