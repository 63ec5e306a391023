/* The functions f_at, fg_at and hessp of `run`. */
#ifndef SECANT_SCRIPT_REQUESTS_H
#define SECANT_SCRIPT_REQUESTS_H

#include "script/call.h"

#include <secant/plugin.h>

/* For the __index of `run`: if its key names one of them, pushes that and returns true. They are
 * not in the table itself, since a saved state replaces all that is. */
bool requests_index(lua_State *lua, secant_context *context);

#endif
