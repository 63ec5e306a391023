#include "script/callees/arguments.h"

#include "support/error.h"
#include "support/names.h"

#include <string.h>

static void require_type(lua_State *lua, int index, const char *what, int type) {
    if (lua_type(lua, index) != type) {
        luaL_error(lua, "run.call: %s must be a %s, not %s", what, lua_typename(lua, type),
                   luaL_typename(lua, index));
    }
}

void argument_require_table(lua_State *lua, int index, const char *what) {
    require_type(lua, index, what, LUA_TTABLE);
}

double argument_number(lua_State *lua, int index, const char *what) {
    require_type(lua, index, what, LUA_TNUMBER);
    return lua_tonumber(lua, index);
}

double *argument_list(lua_State *lua, int index, const char *what, size_t count) {
    const int list = lua_absindex(lua, index);
    argument_require_table(lua, list, what);
    if (luaL_len(lua, list) != (lua_Integer)count) {
        luaL_error(lua, "run.call: %s must have %I entries, not %I", what, (lua_Integer)count,
                   luaL_len(lua, list));
    }
    double *values = lua_newuserdatauv(lua, count * sizeof *values, 0);
    for (size_t i = 0; i < count; i++) {
        if (lua_geti(lua, list, (lua_Integer)i + 1) != LUA_TNUMBER) {
            luaL_error(lua, "run.call: %s[%I] must be a number", what, (lua_Integer)i + 1);
        }
        values[i] = lua_tonumber(lua, -1);
        lua_pop(lua, 1);
    }
    return values;
}

const double *argument_list_field(lua_State *lua, const char *key, size_t count,
                                  const double *otherwise) {
    return lua_getfield(lua, FIRST_ARGUMENT, key) == LUA_TNIL ? otherwise
                                                              : argument_list(lua, -1, key, count);
}

static void refuse_unknown_key(lua_State *lua, const table_form *form, const char *key) {
    nearest_name nearest = {.typed = key};
    for (const field *known = form->fields; known->name; known++) {
        if (strcmp(known->name, key) == 0) {
            return;
        }
        nearest_offer(&nearest, known->name);
    }
    secant_error hint = {0};
    nearest_append(&nearest, &hint);
    luaL_error(lua, "run.call: %s has no field '%s'%s", form->name, key, hint.message);
}

/* Secant's own tables have a metatable, and may have gained fields of the plugin's. */
static void check_keys(lua_State *lua, int index, const table_form *form) {
    if (lua_getmetatable(lua, index)) {
        lua_pop(lua, 1);
        return;
    }
    for (lua_pushnil(lua); lua_next(lua, index); lua_pop(lua, 1)) {
        if (lua_type(lua, -2) == LUA_TSTRING) {
            refuse_unknown_key(lua, form, lua_tostring(lua, -2));
        }
    }
}

static void read_field(lua_State *lua, const field *known, void *place) {
    if (known->type == FIELD_BOOLEAN) {
        require_type(lua, -1, known->name, LUA_TBOOLEAN);
        *(bool *)place = lua_toboolean(lua, -1);
        return;
    }
    const double value = argument_number(lua, -1, known->name);
    if (known->type == FIELD_REAL) {
        *(double *)place = value;
    } else if (!(value >= 0 && value < 0x1p53) || value != (double)(int64_t)value) {
        luaL_error(lua, "run.call: %s must be a whole number that is not negative", known->name);
    } else if (known->type == FIELD_COUNT) {
        *(int64_t *)place = (int64_t)value;
    } else {
        *(size_t *)place = (size_t)value;
    }
}

void argument_fields(lua_State *lua, int index, const table_form *form, void *record) {
    argument_require_table(lua, index, form->name);
    check_keys(lua, index, form);
    for (const field *known = form->fields; known->name; known++) {
        if (known->type != FIELD_ELSEWHERE) {
            if (lua_getfield(lua, index, known->name) != LUA_TNIL) {
                read_field(lua, known, (char *)record + known->offset);
            }
            lua_pop(lua, 1);
        }
    }
}
