/* For each kind, what `run.call` does: it takes the arguments of a Lua function of that kind, less
 * `run`, to a compiled plugin, and gives its answer as such a function would return it. */
#ifndef SECANT_SCRIPT_RELAYS_H
#define SECANT_SCRIPT_RELAYS_H

#include "script/instance.h"

/* Each is a script_relay. The comments say what the caller's `given` must be. */

/* on_pairs.c */
int relay_init(lua_State *lua, secant_context *caller, secant_context *callee);   /* scales */
int relay_update(lua_State *lua, secant_context *caller, secant_context *callee); /* nothing */
int relay_keep(lua_State *lua, secant_context *caller, secant_context *callee);   /* candidate */
int relay_pairs(lua_State *lua, secant_context *caller, secant_context *callee);  /* offer */

/* others.c. That is the struct that the caller was given; and for eigenvalues, their count. */
int relay_radius(lua_State *lua, secant_context *caller, secant_context *callee);
int relay_eigenvalues(lua_State *lua, secant_context *caller, secant_context *callee);
int relay_first_step(lua_State *lua, secant_context *caller, secant_context *callee);
int relay_projection(lua_State *lua, secant_context *caller, secant_context *callee);
int relay_scaling(lua_State *lua, secant_context *caller, secant_context *callee);

/* subproblem.c. The caller's state is a subproblem_instance. */
int relay_subproblem(lua_State *lua, secant_context *caller, secant_context *callee);

/* A step that the two-loop recursion has made has no coordinates until someone asks for them, so
 * its z is a lazy table. The run holds the trial point of just the latest cut. */
typedef struct {
    script_instance instance;
    const secant_model *model; /* during a call */
    lua_Integer calls;
    bool is_cut;         /* by model.cut */
    const void *lazy_z;  /* of a callee's cut, if that is the latest */
    secant_step callees; /* that step */
} subproblem_instance;

static inline const void *relay_given(const secant_context *caller) {
    return ((const script_instance *)caller->state)->call.given;
}

#endif
