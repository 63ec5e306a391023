#include "script/combination.h"

#include "support/error.h"

#include <string.h>

/* Takes the number or the list on top of the stack. */
static secant_code read_list(lua_State *lua, const char *what, double *values, size_t room,
                             secant_error *error) {
    const bool is_list = lua_istable(lua, -1);
    const size_t length = is_list ? lua_rawlen(lua, -1) : 1;
    if (length > room) {
        return error_set(error, SECANT_BAD_INPUT, "%s has %zu coefficients, for %zu vector%s", what,
                         length, room, room == 1 ? "" : "s");
    }
    for (size_t i = 0; i < length; i++) {
        is_list ? (void)lua_rawgeti(lua, -1, (lua_Integer)i + 1) : lua_pushvalue(lua, -1);
        const int type = lua_type(lua, -1);
        values[i] += lua_tonumber(lua, -1);
        lua_pop(lua, 1);
        if (type != LUA_TNUMBER) {
            return error_set(error, SECANT_BAD_INPUT,
                             "%s must be a number or a list of numbers, and %s %s", what,
                             is_list ? "holds a" : "is a", lua_typename(lua, type));
        }
    }
    return SECANT_OK;
}

static secant_code refuse_key(const char *key, const char *const *parts, const char *const *others,
                              secant_error *error) {
    error_set(error, SECANT_BAD_INPUT, "a vector has no field '%s'; it takes a list", key);
    for (const char *const *name = parts; *name; name++) {
        error_append(error, ", %s", *name);
    }
    for (const char *const *name = others; *name; name++) {
        error_append(error, ", %s", *name);
    }
    return SECANT_BAD_INPUT;
}

static size_t place_among(const char *const *names, const char *key) {
    size_t i = 0;
    while (names[i] && strcmp(names[i], key) != 0) {
        i++;
    }
    return i;
}

/* Takes a key and its value, on top of the stack. */
static secant_code read_field(lua_State *lua, size_t length, secant_span span,
                              const char *const *others, double *coefficients,
                              secant_error *error) {
    const size_t k = span.dimension / 2;
    const char *const parts[] = {span.is_of_pairs ? "s" : NULL, "y",
                                 span.dimension % 2 ? "g" : NULL, NULL};
    if (lua_type(lua, -2) != LUA_TSTRING) {
        const lua_Integer place = lua_tointeger(lua, -2);
        return place >= 1 && (size_t)place <= length
                   ? SECANT_OK
                   : error_set(error, SECANT_BAD_INPUT, "a vector's list must have no gaps");
    }
    const char *key = lua_tostring(lua, -2);
    const size_t part = place_among(parts, key);
    if (parts[part]) {
        return read_list(lua, key, coefficients + part * k, part < 2 ? k : 1, error);
    }
    return others[place_among(others, key)] ? SECANT_OK : refuse_key(key, parts, others, error);
}

secant_code combination_read(lua_State *lua, int index, secant_span span, const char *const *others,
                             double *coefficients, secant_error *error) {
    const int top = lua_gettop(lua);
    const int table = top + 1;
    memset(coefficients, 0, span.dimension * sizeof *coefficients);
    lua_pushvalue(lua, index);
    secant_code code = read_list(lua, "the vector", coefficients, span.dimension, error);
    lua_pushnil(lua);
    while (!code && lua_istable(lua, table) && lua_next(lua, table)) {
        code = read_field(lua, lua_rawlen(lua, table), span, others, coefficients, error);
        lua_pop(lua, 1);
    }
    lua_settop(lua, top);
    return code;
}
