/* `run.call`, by which a Lua plugin calls a compiled one of its own kind. Each name and set of
 * options is started at its first call, and keeps its state for the run. */
#ifndef SECANT_SCRIPT_CALLEES_H
#define SECANT_SCRIPT_CALLEES_H

#include "script/instance.h"

/* Pushes the function, for the table `run` at that index. */
void callees_push_call(lua_State *lua, secant_context *context, int run);

/* Follows the Lua state's own carry, which holds what each was started from. Raises a Lua error on
 * failure. */
void callees_carry(lua_State *lua, secant_context *context, int run, secant_carrier *carrier);

void callees_stop(secant_context *context);

#endif
