/* A vector as a Lua plugin writes it: its coefficients in a span, as one list; or, where the span
 * is of k pairs, as { s = ..., y = ..., g = ... }, in which a number is for the newest pair. Lists
 * may stop short. */
#ifndef SECANT_SCRIPT_COMBINATION_H
#define SECANT_SCRIPT_COMBINATION_H

#include "script/call.h"

#include <secant/plugin.h>

/* Writes span.dimension coefficients. `others` lists the further keys that the table may have, and
 * ends with NULL. It runs no Lua code. */
secant_code combination_read(lua_State *lua, int index, secant_span span, const char *const *others,
                             double *coefficients, secant_error *error);

#endif
