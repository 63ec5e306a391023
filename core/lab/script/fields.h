/* The tables that Secant hands to a plugin. Reading a field that they lack is an error. */
#ifndef SECANT_SCRIPT_FIELDS_H
#define SECANT_SCRIPT_FIELDS_H

#include "script/call.h"

typedef enum { FIELD_REAL, FIELD_COUNT, FIELD_SIZE, FIELD_BOOLEAN, FIELD_ELSEWHERE } field_type;

typedef struct {
    const char *name;
    size_t offset;
    field_type type; /* FIELD_ELSEWHERE is a valid name that the struct does not hold */
    bool gives_way;  /* to a plugin's own field of that name, which may be older than it */
} field;

#define FIELD(record, name, type)                                                                  \
    { #name, offsetof(record, name), type, false }
#define LATE_FIELD(record, name, type)                                                             \
    { #name, offsetof(record, name), type, true }
#define ELSEWHERE(name)                                                                            \
    { #name, 0, FIELD_ELSEWHERE, false }

typedef struct {
    const char *name;
    const field *fields; /* ends with {0} */
} table_form;

/* Sets a struct's fields in the table on top of the stack. */
void fields_set(lua_State *lua, const field *fields, const void *record);

/* Pushes a new table of a struct's fields. */
void fields_push(lua_State *lua, const table_form *form, const void *record);

/* Pushes the metatable of such tables. */
void fields_push_guard(lua_State *lua, const table_form *form);

/* Pushes a metatable with this __index function, which has one upvalue. */
void fields_push_metatable(lua_State *lua, lua_CFunction index, void *upvalue);

/* Ends an __index function: gives the field that its key names, from `record` unless that is NULL,
 * or raises an error that names the nearest. */
int fields_index(lua_State *lua, const table_form *form, const void *record);

/* Whether the plugin adds a field of that name to a table that it was given. */
bool fields_is_own(lua_State *lua, const char *name);

/* Remembers the function on top of the stack as the plugin's file. A field that the file assigns
 * somewhere is its own, and reads as nil until then. */
void fields_note_chunk(lua_State *lua);

#endif
