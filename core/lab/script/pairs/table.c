#include "script/pairs/table.h"

#include "script/fields.h"
#include "script/lazy.h"
#include "script/pairs/lent.h"
#include "script/pairs/pair.h"
#include "script/values.h"

#include <string.h>

/* The first parts are the secant_blocks. */
enum { PART_GRAM = SECANT_GG + 1, PART_WEIGHTS };

static const table_form pairs_form = {"pairs", (const field[]){ELSEWHERE(ss),
                                                               ELSEWHERE(sy),
                                                               ELSEWHERE(yy),
                                                               ELSEWHERE(sg),
                                                               ELSEWHERE(yg),
                                                               ELSEWHERE(gg),
                                                               ELSEWHERE(gram),
                                                               ELSEWHERE(weights),
                                                               {0}}};

/* The table has one of two metatables: while it is lazy, and once it lists its pairs. */
enum {
    SLOT_PAIRS = SLOT_FIRST_FREE,
    SLOT_LENT,
    SLOT_LENT_METATABLES,
    SLOT_LISTED,
    SLOT_LAZY,
    SLOT_RECALL
};

/* Of [S Y]. */
static void push_gram(lua_State *lua, const secant_pairs *pairs) {
    const size_t k = pairs->count;
    const double *ss = secant_products(pairs, SECANT_SS);
    const double *sy = secant_products(pairs, SECANT_SY);
    const double *yy = secant_products(pairs, SECANT_YY);
    lua_createtable(lua, (int)(2 * k), 0);
    for (size_t i = 0; i < 2 * k; i++) {
        double row[2 * MOST_SHOWN];
        for (size_t j = 0; j < k; j++) {
            row[j] = i < k ? ss[i * k + j] : sy[j * k + i - k];
            row[k + j] = i < k ? sy[i * k + j] : yy[(i - k) * k + j];
        }
        values_push_list(lua, row, 2 * k);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

static void push_weights(lua_State *lua, const pairs_instance *state) {
    lua_createtable(lua, (int)state->pairs->count, 0);
    for (size_t i = 0; i < state->pairs->count; i++) {
        lua_pushnumber(lua, state->weights ? state->weights[i] : 1);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

static void push_part(lua_State *lua, pairs_instance *state, size_t part) {
    const secant_pairs *pairs = state->pairs;
    const secant_block block = (secant_block)part;
    if (part == PART_WEIGHTS) {
        push_weights(lua, state);
    } else if (part == PART_GRAM) {
        push_gram(lua, pairs);
    } else if (block == SECANT_GG) {
        lua_pushnumber(lua, secant_gg(pairs));
    } else if (secant_is_on_demand(pairs)) {
        lent_push_block(lua, state, block);
    } else if (block <= SECANT_YY) {
        values_push_matrix(lua, secant_products(pairs, block), pairs->count, pairs->count);
    } else {
        values_push_list(lua, secant_products(pairs, block), pairs->count);
    }
}

static pairs_instance *state_of(lua_State *lua) { return lua_touserdata(lua, lua_upvalueindex(1)); }

/* The __index of a table that lists its pairs: makes a part when it is first read. */
static int index_parts(lua_State *lua) {
    pairs_instance *state = state_of(lua);
    const bool may_make = lua_type(lua, 2) == LUA_TSTRING && state->pairs;
    for (size_t part = 0; may_make && part < PAIRS_PARTS; part++) {
        if (strcmp(lua_tostring(lua, 2), pairs_form.fields[part].name) == 0) {
            state->made[part] |= state->is_listed;
            push_part(lua, state, part);
            lua_pushvalue(lua, 2);
            lua_pushvalue(lua, -2);
            lua_rawset(lua, 1);
            return 1;
        }
    }
    return fields_index(lua, &pairs_form, NULL);
}

/* A lazy `pairs` looks among the lent tables, whose __index this is. So only a first read calls it.
 */
static int index_lent_tables(lua_State *lua) {
    pairs_instance *state = state_of(lua);
    size_t age = 0;
    if (!state->pairs || !lent_key_is_index(lua, state->pairs->count, &age)) {
        return index_parts(lua);
    }
    lent_push_pair(lua, state, age);
    return 1;
}

static int count_pairs(lua_State *lua) {
    const secant_pairs *pairs = state_of(lua)->pairs;
    lua_pushinteger(lua, pairs ? (lua_Integer)pairs->count : 0);
    return 1;
}

/* Its fourth upvalue is the metatable for a table that lists its pairs. */
static int list_lazily(lua_State *lua) {
    pairs_instance *state = state_of(lua);
    luaL_checktype(lua, 1, LUA_TTABLE);
    for (size_t i = 1; state->pairs && i <= state->pairs->count; i++) {
        lua_geti(lua, LENT, (lua_Integer)i);
        lua_rawseti(lua, 1, (lua_Integer)i);
    }
    lua_pushvalue(lua, lua_upvalueindex(LENT_UPVALUES + 1));
    lua_setmetatable(lua, 1);
    state->is_listed = true;
    return 0;
}

/* Leaves that many of its numbered entries. The function may have left gaps among the others. */
static void empty_table(lua_State *lua, pairs_instance *state, size_t left) {
    const size_t length = lua_rawlen(lua, SLOT_PAIRS);
    for (size_t i = state->length > length ? state->length : length; i > left; i--) {
        lua_pushnil(lua);
        lua_rawseti(lua, SLOT_PAIRS, (lua_Integer)i);
    }
    for (size_t part = 0; part < PAIRS_PARTS; part++) {
        if (state->made[part]) {
            lua_pushstring(lua, pairs_form.fields[part].name);
            lua_pushnil(lua);
            lua_rawset(lua, SLOT_PAIRS);
            state->made[part] = false;
        }
    }
}

void pairs_table_push(secant_context *context, const secant_pairs *pairs, const double *weights) {
    pairs_instance *state = context->state;
    lua_State *lua = state->instance.lua;
    const size_t listed = secant_is_on_demand(pairs) ? 0 : pairs->count;
    if (state->is_listed) {
        empty_table(lua, state, listed);
    }
    state->pairs = pairs;
    state->weights = weights;
    state->is_listed = !secant_is_on_demand(pairs);
    pair_turn_ring(state);
    for (size_t age = 0; age < listed; age++) {
        pair_push(lua, state, age);
        lua_rawseti(lua, SLOT_PAIRS, (lua_Integer)age + 1);
    }
    lua_pushvalue(lua, SLOT_PAIRS);
    lua_pushvalue(lua, state->is_listed ? SLOT_LISTED : SLOT_LAZY);
    lua_setmetatable(lua, -2);
}

static bool recall_lent_tables(secant_context *context) {
    pairs_instance *state = context->state;
    lua_State *lua = state->instance.lua;
    secant_error error;
    if (state->is_listed) {
        empty_table(lua, state, 0);
    }
    lua_pushvalue(lua, SLOT_RECALL);
    lua_pushvalue(lua, SLOT_RUN);
    return !script_call_under(lua, SLOT_HANDLER, 1, 0, &error) ||
           instance_blame(context, "%s", error.message);
}

bool pairs_table_finish(secant_context *context, int results) {
    pairs_instance *state = context->state;
    const bool called = instance_finish(context, results) &&
                        (!secant_is_on_demand(state->pairs) || recall_lent_tables(context));
    state->pairs = NULL;
    return called;
}

static void push_upvalues(lua_State *lua, pairs_instance *state) {
    lua_pushlightuserdata(lua, state);
    lua_pushvalue(lua, SLOT_LENT);
    lua_pushvalue(lua, SLOT_LENT_METATABLES);
}

static void push_indexer(lua_State *lua, pairs_instance *state, lua_CFunction index) {
    lua_createtable(lua, 0, 2);
    push_upvalues(lua, state);
    lua_pushcclosure(lua, index, LENT_UPVALUES);
    lua_setfield(lua, -2, "__index");
}

bool pairs_table_create(secant_context *context) {
    if (!instance_create(context)) {
        return false;
    }
    pairs_instance *state = context->state;
    lua_State *lua = state->instance.lua;
    pair_create_ring(lua, state, context->memory);
    lua_createtable(lua, (int)state->length, PAIRS_PARTS);
    lua_createtable(lua, (int)state->length, 0);
    lua_newtable(lua);
    push_indexer(lua, state, index_lent_tables);
    lua_setmetatable(lua, SLOT_LENT);
    push_indexer(lua, state, index_parts);
    push_upvalues(lua, state);
    lua_pushvalue(lua, SLOT_LISTED);
    lazy_push_metatable(lua, &(lazy_methods){index_parts, count_pairs, list_lazily},
                        LENT_UPVALUES + 1);
    lua_pushvalue(lua, SLOT_LENT);
    lua_setfield(lua, SLOT_LAZY, "__index");
    push_upvalues(lua, state);
    lua_pushcclosure(lua, lent_recall, LENT_UPVALUES);
    state->instance.slots = SLOT_RECALL;
    return true;
}
