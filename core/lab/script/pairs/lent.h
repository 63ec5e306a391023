/* The lazy tables within `pairs`. Once a call is over, their products can no longer be computed. So
 * those that the function has kept are filled as it ends; the garbage collector tells which. */
#ifndef SECANT_SCRIPT_PAIRS_LENT_H
#define SECANT_SCRIPT_PAIRS_LENT_H

#include "script/pairs/table.h"

/* The functions below are for closures with three upvalues: a pointer; the tables that are lent in
 * this call, with the pairs under their numbers; and their metatables. */
#define LENT lua_upvalueindex(2)
#define LENT_METATABLES lua_upvalueindex(3)
enum { LENT_UPVALUES = 3 };

/* The first lends a pair that is not lent yet. The second is for the first five blocks, and pushes
 * the same table for as long as the call lasts. */
void lent_push_pair(lua_State *lua, pairs_instance *state, size_t age);
void lent_push_block(lua_State *lua, pairs_instance *state, secant_block block);

/* Whether the key of an __index is a number from 1 to count; `index` then counts from 0. */
bool lent_key_is_index(lua_State *lua, size_t count, size_t *index);

/* A closure whose pointer is the state. It ends a call, and takes `run`. Nothing else of the host's
 * may still refer to the tables. */
int lent_recall(lua_State *lua);

#endif
