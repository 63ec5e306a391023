/* Lazy tables, whose entries are computed as they are read. Such a table is empty, and its
 * metatable has `__fill`, which turns it into the plain table that it stands for. Whatever would
 * see through it calls that first: an assignment, `next` and the raw functions, `setmetatable`, and
 * linalg. */
#ifndef SECANT_SCRIPT_LAZY_H
#define SECANT_SCRIPT_LAZY_H

#include "script/call.h"

/* Makes the standard functions do so. */
void lazy_prepare(lua_State *lua);

/* `length` may be NULL. */
typedef struct {
    lua_CFunction index, length, fill;
} lazy_methods;

/* Replaces that many values on top of the stack by a metatable, whose functions get them as
 * upvalues.
 */
void lazy_push_metatable(lua_State *lua, const lazy_methods *methods, int upvalues);

/* Whether the value is a lazy table. */
bool lazy_is_unfilled(lua_State *lua, int index);

#endif
