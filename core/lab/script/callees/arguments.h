/* Reads the arguments of `run.call`. Each function raises a Lua error about `what` if one has the
 * wrong type or shape. */
#ifndef SECANT_SCRIPT_ARGUMENTS_H
#define SECANT_SCRIPT_ARGUMENTS_H

#include "script/fields.h"
#include "script/instance.h"

/* The places on the stack of those that follow the callee's name. */
enum { FIRST_ARGUMENT = 2, SECOND_ARGUMENT };

/* Whether the first is the very table that the calling function was given. */
static inline bool argument_is_own(lua_State *lua, const secant_context *caller) {
    return lua_topointer(lua, FIRST_ARGUMENT) ==
           ((const script_instance *)caller->state)->call.first_argument;
}

void argument_require_table(lua_State *lua, int index, const char *what);
double argument_number(lua_State *lua, int index, const char *what);

/* Copies a list into memory that it pushes. */
double *argument_list(lua_State *lua, int index, const char *what, size_t count);

/* The same for a field of the first argument; if that has none, returns `otherwise`. */
const double *argument_list_field(lua_State *lua, const char *key, size_t count,
                                  const double *otherwise);

/* Overwrites those of a struct's fields that the table has. */
void argument_fields(lua_State *lua, int index, const table_form *form, void *record);

/* Sets a field of the table on top of the stack. */
static inline void result_set_number(lua_State *lua, const char *key, double value) {
    lua_pushnumber(lua, value);
    lua_setfield(lua, -2, key);
}

static inline void result_set_boolean(lua_State *lua, const char *key, bool value) {
    lua_pushboolean(lua, value);
    lua_setfield(lua, -2, key);
}

#endif
