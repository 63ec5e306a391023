#include "script/pairs_table.h"

#include "script/fields.h"
#include "script/values.h"

#include <math.h>
#include <string.h>

typedef enum { PART_SS, PART_SY, PART_YY, PART_SG, PART_YG, PART_GRAM, PART_WEIGHTS } pairs_part;

static const table_form pairs_form = {"pairs", (const field[]){ELSEWHERE(ss),
                                                               ELSEWHERE(sy),
                                                               ELSEWHERE(yy),
                                                               ELSEWHERE(sg),
                                                               ELSEWHERE(yg),
                                                               ELSEWHERE(gram),
                                                               ELSEWHERE(weights),
                                                               ELSEWHERE(gg),
                                                               {0}}};
static const table_form pair_form = {"a pair", (const field[]){ELSEWHERE(ss),
                                                               ELSEWHERE(sy),
                                                               ELSEWHERE(yy),
                                                               ELSEWHERE(f),
                                                               ELSEWHERE(f_new),
                                                               ELSEWHERE(slope),
                                                               ELSEWHERE(slope_new),
                                                               {0}}};

/* The first fields of a pair are its products, of which every run has sy. */
enum { SY = 1, PRODUCTS = 3 };

/* The keys that each call sets stay on the stack, which is quicker than making them again. */
enum {
    SLOT_PAIRS = SLOT_FIRST_FREE,
    SLOT_PAIR_GUARD,
    SLOT_GG_KEY,
    SLOT_PAIR_KEYS,
    SLOT_ROWS = SLOT_PAIR_KEYS + PAIR_FIELDS
};

static void set_number(lua_State *lua, int table, int key, double value) {
    lua_pushvalue(lua, key);
    lua_pushnumber(lua, value);
    lua_rawset(lua, table);
}

/* Of [S Y]. */
static void push_gram(lua_State *lua, const secant_pairs *pairs) {
    const size_t count = pairs->count;
    lua_createtable(lua, (int)(2 * count), 0);
    for (size_t i = 0; i < 2 * count; i++) {
        double row[2 * (SECANT_MAX_MEMORY + 1)];
        for (size_t j = 0; j < count; j++) {
            row[j] = i < count ? secant_ss(pairs, i, j) : secant_sy(pairs, j, i - count);
            row[count + j] = i < count ? secant_sy(pairs, i, j) : secant_yy(pairs, i - count, j);
        }
        values_push_list(lua, row, 2 * count);
        lua_rawseti(lua, -2, (lua_Integer)i + 1);
    }
}

static void push_part(lua_State *lua, const pairs_instance *state, pairs_part part) {
    const secant_pairs *pairs = state->pairs;
    const double *const parts[] = {pairs->ss, pairs->sy, pairs->yy, pairs->sg, pairs->yg};
    if (part < PART_SG) {
        values_push_matrix(lua, parts[part], pairs->count, pairs->count);
    } else if (part < PART_GRAM) {
        values_push_list(lua, parts[part], pairs->count);
    } else if (part == PART_GRAM) {
        push_gram(lua, pairs);
    } else {
        lua_createtable(lua, (int)pairs->count, 0);
        for (size_t i = 0; i < pairs->count; i++) {
            lua_pushnumber(lua, state->weights ? state->weights[i] : 1);
            lua_rawseti(lua, -2, (lua_Integer)i + 1);
        }
    }
}

/* The __index of `pairs`: makes a part when it is first read. */
static int make_part(lua_State *lua) {
    pairs_instance *state = lua_touserdata(lua, lua_upvalueindex(1));
    const bool may_make = lua_type(lua, 2) == LUA_TSTRING && state->pairs;
    for (size_t part = 0; may_make && part < PAIRS_PARTS; part++) {
        if (strcmp(lua_tostring(lua, 2), pairs_form.fields[part].name) == 0) {
            state->made[part] = true;
            push_part(lua, state, (pairs_part)part);
            lua_pushvalue(lua, 2);
            lua_pushvalue(lua, -2);
            lua_rawset(lua, 1);
            return 1;
        }
    }
    return fields_index(lua, &pairs_form, NULL);
}

/* A program from before the ends were kept gives none. */
static void read_pair(const secant_pairs *pairs, size_t i, double row[PAIR_FIELDS]) {
    const bool has_ends = SECANT_HAS(pairs, slope_new) && pairs->slope_new;
    row[0] = secant_ss(pairs, i, i);
    row[1] = secant_sy(pairs, i, i);
    row[2] = secant_yy(pairs, i, i);
    row[3] = has_ends ? pairs->f[i] : NAN;
    row[4] = has_ends ? pairs->f_new[i] : NAN;
    row[5] = has_ends ? pairs->slope[i] : NAN;
    row[6] = has_ends ? pairs->slope_new[i] : NAN;
}

static bool are_equal(const double *kept, const double *row) {
    size_t k = 0;
    while (k < PAIR_FIELDS && (kept[k] == row[k] || (k != SY && isnan(row[k])))) {
        k++;
    }
    return k == PAIR_FIELDS;
}

/* Pushes pair i's table. Its products are set every time, since the function may have changed them.
 */
static void push_pair(lua_State *lua, pairs_instance *state, size_t i, size_t place) {
    const int slot = SLOT_ROWS + (int)place;
    double row[PAIR_FIELDS];
    read_pair(state->pairs, i, row);
    const bool is_new = !are_equal(state->rows[place], row);
    if (is_new) {
        memcpy(state->rows[place], row, sizeof row);
        lua_createtable(lua, 0, PAIR_FIELDS);
        lua_pushvalue(lua, SLOT_PAIR_GUARD);
        lua_setmetatable(lua, -2);
        lua_replace(lua, slot);
    }
    for (int k = 0; k < (is_new ? PAIR_FIELDS : PRODUCTS); k++) {
        set_number(lua, slot, SLOT_PAIR_KEYS + k, row[k]);
    }
    lua_pushvalue(lua, slot);
}

static void forget_parts(lua_State *lua, pairs_instance *state) {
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
    double newest[PAIR_FIELDS];
    state->pairs = pairs;
    state->weights = weights;
    read_pair(pairs, 0, newest);
    if (!are_equal(state->rows[state->newest], newest)) {
        state->newest = (state->newest > 0 ? state->newest : state->length) - 1;
    }
    for (size_t i = 0, place = state->newest; i < pairs->count; i++) {
        push_pair(lua, state, i, place);
        lua_rawseti(lua, SLOT_PAIRS, (lua_Integer)i + 1);
        place = place + 1 < state->length ? place + 1 : 0;
    }
    for (size_t length = lua_rawlen(lua, SLOT_PAIRS); length > pairs->count; length--) {
        lua_pushnil(lua);
        lua_rawseti(lua, SLOT_PAIRS, (lua_Integer)length);
    }
    set_number(lua, SLOT_PAIRS, SLOT_GG_KEY, pairs->gg);
    forget_parts(lua, state);
    lua_pushvalue(lua, SLOT_PAIRS);
}

bool pairs_table_finish(secant_context *context, int results) {
    const bool called = instance_finish(context, results);
    ((pairs_instance *)context->state)->pairs = NULL;
    return called;
}

bool pairs_table_create(secant_context *context) {
    if (!instance_create(context)) {
        return false;
    }
    pairs_instance *state = context->state;
    lua_State *lua = state->instance.lua;
    const bool known = context->memory > 0 && context->memory < SECANT_MAX_MEMORY;
    state->length = (known ? context->memory : SECANT_MAX_MEMORY) + 1;
    lua_createtable(lua, (int)state->length, PAIRS_PARTS + 1);
    fields_push_metatable(lua, make_part, state);
    lua_setmetatable(lua, SLOT_PAIRS);
    fields_push_guard(lua, &pair_form);
    lua_pushliteral(lua, "gg");
    for (size_t k = 0; k < PAIR_FIELDS; k++) {
        lua_pushstring(lua, pair_form.fields[k].name);
    }
    state->instance.slots = SLOT_ROWS - 1 + (int)state->length;
    lua_settop(lua, state->instance.slots);
    for (size_t i = 0; i < state->length; i++) {
        state->rows[i][SY] = NAN; /* equal to no pair's */
    }
    return true;
}
