/* How a Lua state finds files, and tells the host of those that it uses. */
#ifndef SECANT_SCRIPT_FILES_H
#define SECANT_SCRIPT_FILES_H

#include "script/script.h"

/* Replaces the functions of the standard libraries that take a path. `script` may be NULL. */
void files_redirect(lua_State *lua, const char *script);

/* Says whose state it is. Until then, the host is told nothing. */
void files_set_owner(lua_State *lua, secant_context *owner);

#endif
