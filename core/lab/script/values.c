#include "script/values.h"

#include "support/error.h"
#include "support/names.h"

#include <string.h>

void values_push_matrix(lua_State *lua, const double *values, size_t rows, size_t columns) {
    lua_createtable(lua, (int)rows, 0);
    for (size_t i = 0; i < rows; i++) {
        values_push_list(lua, values + i * columns, columns);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

static bool has_type(secant_context *context, int index, const char *what, int type) {
    lua_State *lua = instance_lua(context);
    return lua_type(lua, index) == type ||
           instance_blame(context, "%s must be a %s, not %s", what, lua_typename(lua, type),
                          luaL_typename(lua, index));
}

bool values_read_number(secant_context *context, int index, const char *what, double *value) {
    *value = lua_tonumber(instance_lua(context), index);
    return has_type(context, index, what, LUA_TNUMBER);
}

bool values_read_boolean(secant_context *context, int index, const char *what, bool *value) {
    *value = lua_toboolean(instance_lua(context), index);
    return has_type(context, index, what, LUA_TBOOLEAN);
}

/* Reads as many entries as are numbers, and returns how many; SIZE_MAX if the length is wrong. */
static size_t copy_list(lua_State *lua, int index, double *values, size_t count) {
    if (!lua_istable(lua, index) || lua_rawlen(lua, index) != count) {
        return SIZE_MAX;
    }
    for (size_t i = 0; i < count; i++) {
        const int type = lua_rawgeti(lua, index, (lua_Integer)i + 1);
        values[i] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
        if (type != LUA_TNUMBER) {
            return i;
        }
    }
    return count;
}

static bool has_length(secant_context *context, int index, const char *what, size_t count,
                       const char *items) {
    if (!has_type(context, index, what, LUA_TTABLE)) {
        return false;
    }
    const size_t length = lua_rawlen(instance_lua(context), index);
    return length == count ||
           instance_blame(context, "%s must have %zu %s, not %zu", what, count, items, length);
}

bool values_read_list(secant_context *context, int index, const char *what, double *values,
                      size_t count) {
    const size_t copied = copy_list(instance_lua(context), index, values, count);
    return copied == count ||
           (has_length(context, index, what, count, "entries") &&
            instance_blame(context, "%s[%zu] must be a number", what, copied + 1));
}

bool values_read_matrix(secant_context *context, int index, const char *what, double *values,
                        size_t rows, size_t columns) {
    lua_State *lua = instance_lua(context);
    if (!has_length(context, index, what, rows, "rows")) {
        return false;
    }
    for (size_t i = 0; i < rows; i++) {
        lua_rawgeti(lua, index, (lua_Integer)i + 1);
        if (copy_list(lua, -1, values + i * columns, columns) != columns) {
            char row[64];
            snprintf(row, sizeof row, "%s[%zu]", what, i + 1);
            return values_read_list(context, -1, row, values, columns);
        }
        lua_pop(lua, 1);
    }
    return true;
}

static bool refuse_key(secant_context *context, const char *what, const char *key,
                       const char *const *keys) {
    secant_error hint = {0};
    nearest_name nearest = {.typed = key};
    for (size_t i = 0; keys[i]; i++) {
        nearest_offer(&nearest, keys[i]);
    }
    nearest_append(&nearest, &hint);
    for (size_t i = 0; keys[i]; i++) {
        error_append(&hint, "%s %s", i == 0 ? "; it takes" : ",", keys[i]);
    }
    return instance_blame(context, "%s has no field '%s'%s", what, key, hint.message);
}

bool values_check_keys(secant_context *context, int index, const char *what,
                       const char *const *keys) {
    lua_State *lua = instance_lua(context);
    if (lua_isnil(lua, index)) {
        return true;
    }
    if (!has_type(context, index, what, LUA_TTABLE)) {
        return false;
    }
    const int table = lua_absindex(lua, index);
    for (lua_pushnil(lua); lua_next(lua, table); lua_pop(lua, 2)) {
        lua_pushvalue(lua, -2); /* a copy, since lua_tostring changes a number in place */
        const char *key = lua_isstring(lua, -1) ? lua_tostring(lua, -1) : "?";
        size_t i = 0;
        while (keys[i] && strcmp(keys[i], key) != 0) {
            i++;
        }
        if (!keys[i]) {
            return refuse_key(context, what, key, keys);
        }
    }
    return true;
}

bool values_push_field(secant_context *context, int index, const char *key) {
    lua_State *lua = instance_lua(context);
    if (!lua_istable(lua, index)) {
        return false;
    }
    const int table = lua_absindex(lua, index);
    lua_pushstring(lua, key);
    if (lua_rawget(lua, table) == LUA_TNIL) {
        lua_pop(lua, 1);
        return false;
    }
    return true;
}

bool values_number_field(secant_context *context, int index, const char *key, double *value) {
    return !values_push_field(context, index, key) || values_read_number(context, -1, key, value);
}

bool values_boolean_field(secant_context *context, int index, const char *key, bool *value) {
    return !values_push_field(context, index, key) || values_read_boolean(context, -1, key, value);
}
