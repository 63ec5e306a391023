#include "script/fields.h"

#include "script/modules.h"
#include "support/error.h"
#include "support/names.h"

#include <string.h>

static const char chunk_key[] = "secant.chunk";

static void push_field(lua_State *lua, const field *known, const void *record) {
    const void *place = (const char *)record + known->offset;
    switch (known->type) {
    case FIELD_REAL:
        lua_pushnumber(lua, *(const double *)place);
        break;
    case FIELD_COUNT:
        lua_pushinteger(lua, *(const int64_t *)place);
        break;
    case FIELD_SIZE:
        lua_pushinteger(lua, (lua_Integer)(*(const size_t *)place));
        break;
    case FIELD_BOOLEAN:
        lua_pushboolean(lua, *(const bool *)place);
        break;
    default:
        lua_pushnil(lua);
    }
}

void fields_set(lua_State *lua, const field *fields, const void *record) {
    for (; fields->name; fields++) {
        if (fields->type != FIELD_ELSEWHERE) {
            push_field(lua, fields, record);
            lua_setfield(lua, -2, fields->name);
        }
    }
}

void fields_note_chunk(lua_State *lua) {
    lua_pushvalue(lua, -1);
    lua_setfield(lua, LUA_REGISTRYINDEX, chunk_key);
}

static bool ask_of_name(lua_State *lua, const char *question, const char *name) {
    modules_import(lua, "misspelt");
    lua_getfield(lua, -1, question);
    lua_pushstring(lua, name);
    lua_getfield(lua, LUA_REGISTRYINDEX, chunk_key);
    lua_call(lua, 2, 1);
    return lua_toboolean(lua, -1);
}

bool fields_is_own(lua_State *lua, const char *name) { return ask_of_name(lua, "is_own", name); }

static int refuse(lua_State *lua, const table_form *form, const char *name) {
    secant_error error;
    error_set(&error, SECANT_BAD_INPUT, "%s has no field '%s'", form->name, name);
    nearest_name nearest = {.typed = name};
    for (const field *known = form->fields; known->name; known++) {
        nearest_offer(&nearest, known->name);
    }
    nearest_append(&nearest, &error);
    for (const field *known = form->fields; known->name; known++) {
        error_append(&error, "%s %s", known == form->fields ? "; it has" : ",", known->name);
    }
    lua_pushstring(lua, error.message);
    return lua_error(lua);
}

int fields_index(lua_State *lua, const table_form *form, const void *record) {
    if (lua_type(lua, 2) != LUA_TSTRING) {
        return 0;
    }
    const char *name = lua_tostring(lua, 2);
    const field *known = form->fields;
    while (known->name && strcmp(known->name, name) != 0) {
        known++;
    }
    if (!known->name) {
        return ask_of_name(lua, "is_mistake", name) ? refuse(lua, form, name) : 0;
    }
    if (!record || (known->gives_way && fields_is_own(lua, name))) {
        return 0;
    }
    push_field(lua, known, record);
    return 1;
}

void fields_push_metatable(lua_State *lua, lua_CFunction index, void *upvalue) {
    lua_createtable(lua, 0, 1);
    lua_pushlightuserdata(lua, upvalue);
    lua_pushcclosure(lua, index, 1);
    lua_setfield(lua, -2, "__index");
}

static int guard(lua_State *lua) {
    return fields_index(lua, lua_touserdata(lua, lua_upvalueindex(1)), NULL);
}

void fields_push_guard(lua_State *lua, const table_form *form) {
    if (lua_rawgetp(lua, LUA_REGISTRYINDEX, form) != LUA_TNIL) {
        return;
    }
    lua_pop(lua, 1);
    fields_push_metatable(lua, guard, (void *)form);
    lua_pushvalue(lua, -1);
    lua_rawsetp(lua, LUA_REGISTRYINDEX, form);
}

void fields_push(lua_State *lua, const table_form *form, const void *record) {
    int count = 0;
    while (form->fields[count].name) {
        count++;
    }
    lua_createtable(lua, 0, count);
    fields_set(lua, form->fields, record);
    fields_push_guard(lua, form);
    lua_setmetatable(lua, -2);
}
