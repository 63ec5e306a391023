/* The table of one pair. */
#ifndef SECANT_SCRIPT_PAIRS_PAIR_H
#define SECANT_SCRIPT_PAIRS_PAIR_H

#include "script/pairs/table.h"

/* Takes the memory of the run, or 0 if that is not known. */
void pair_create_ring(lua_State *lua, pairs_instance *state, size_t memory);

/* At the start of a call: turns the ring if there is a new pair. */
void pair_turn_ring(pairs_instance *state);

/* Whether the ring has a table with that pair's numbers. It reads no more of them than it must. */
bool pair_is_in_ring(pairs_instance *state, size_t age);

/* Pushes that table, or a new one. */
void pair_push(lua_State *lua, pairs_instance *state, size_t age);

/* Makes the empty table on top of the stack the pair's. */
void pair_fill(lua_State *lua, pairs_instance *state, size_t age);

/* Ends the __index of a pair's lazy table. */
int pair_index(lua_State *lua, const pairs_instance *state, size_t age);

#endif
