/* Numbers, lists and matrices, to a plugin and back. The readers run no Lua code. They fail the
 * run, with a message about `what`, and return false if a value has the wrong type or shape. */
#ifndef SECANT_SCRIPT_VALUES_H
#define SECANT_SCRIPT_VALUES_H

#include "script/instance.h"

static inline void values_push_list(lua_State *lua, const double *values, size_t count) {
    lua_createtable(lua, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        lua_pushnumber(lua, values[i]);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

/* As a list of rows. */
void values_push_matrix(lua_State *lua, const double *values, size_t rows, size_t columns);

bool values_read_number(secant_context *context, int index, const char *what, double *value);
bool values_read_boolean(secant_context *context, int index, const char *what, bool *value);
bool values_read_list(secant_context *context, int index, const char *what, double *values,
                      size_t count);
bool values_read_matrix(secant_context *context, int index, const char *what, double *values,
                        size_t rows, size_t columns);

/* Whether the value is nil, or a table with no keys but these, which end with NULL. */
bool values_check_keys(secant_context *context, int index, const char *what,
                       const char *const *keys);

/* Pushes a field of such a value. Returns whether it is there. */
bool values_push_field(secant_context *context, int index, const char *key);

/* Each leaves `value` as it is if the field is not there. */
bool values_number_field(secant_context *context, int index, const char *key, double *value);
bool values_boolean_field(secant_context *context, int index, const char *key, bool *value);

#endif
