#include "script/pairs/pair.h"

#include "script/fields.h"

#include <math.h>
#include <string.h>

/* From the cheapest to read to the dearest. */
enum { F, F_NEW, SLOPE, SLOPE_NEW, SY, YY, SS };

static const table_form pair_form = {"a pair", (const field[]){ELSEWHERE(f),
                                                               ELSEWHERE(f_new),
                                                               ELSEWHERE(slope),
                                                               ELSEWHERE(slope_new),
                                                               ELSEWHERE(sy),
                                                               ELSEWHERE(yy),
                                                               ELSEWHERE(ss),
                                                               {0}}};

/* A program from before the ends were kept gives none. */
static double read_field(const secant_pairs *pairs, size_t age, int which) {
    if (which >= SY) {
        return (which == SY ? secant_sy : which == YY ? secant_yy : secant_ss)(pairs, age, age);
    }
    if (!SECANT_HAS(pairs, slope_new) || !pairs->slope_new) {
        return NAN;
    }
    const double *const ends[] = {pairs->f, pairs->f_new, pairs->slope, pairs->slope_new};
    return ends[which][age];
}

static size_t place_of(const pairs_instance *state, size_t age) {
    const size_t place = state->newest + age;
    return place < state->length ? place : place % state->length;
}

void pair_create_ring(lua_State *lua, pairs_instance *state, size_t memory) {
    state->length = (memory > 0 && memory < SECANT_MAX_MEMORY ? memory : SECANT_MAX_MEMORY) + 1;
    lua_createtable(lua, (int)state->length, 0);
    for (int which = 0; which < PAIR_FIELDS; which++) {
        lua_pushstring(lua, pair_form.fields[which].name);
        state->keys[which] = lua_topointer(lua, -1);
        lua_pushboolean(lua, true);
        lua_rawset(lua, -3); /* which keeps the string, and so its address */
    }
    state->ring = luaL_ref(lua, LUA_REGISTRYINDEX);
    for (size_t i = 0; i < state->length; i++) {
        state->rows[i][SY] = NAN; /* equal to no pair's */
    }
}

static bool has_numbers(const double *row, const secant_pairs *pairs, size_t age) {
    bool equal = !isnan(row[SY]);
    for (int which = 0; equal && which < PAIR_FIELDS; which++) {
        const double value = read_field(pairs, age, which);
        equal = row[which] == value || (which < SY && isnan(value));
    }
    return equal;
}

void pair_turn_ring(pairs_instance *state) {
    if (!has_numbers(state->rows[state->newest], state->pairs, 0)) {
        state->newest = (state->newest > 0 ? state->newest : state->length) - 1;
    }
}

bool pair_is_in_ring(pairs_instance *state, size_t age) {
    double *row = state->rows[place_of(state, age)];
    if (!has_numbers(row, state->pairs, age)) {
        row[SY] = NAN;
    }
    return !isnan(row[SY]);
}

static void set_fields(lua_State *lua, const double *row, int first) {
    for (int which = first; which < PAIR_FIELDS; which++) {
        lua_pushstring(lua, pair_form.fields[which].name);
        lua_pushnumber(lua, row[which]);
        lua_rawset(lua, -3);
    }
}

void pair_fill(lua_State *lua, pairs_instance *state, size_t age) {
    const size_t place = place_of(state, age);
    for (int which = 0; which < PAIR_FIELDS; which++) {
        state->rows[place][which] = read_field(state->pairs, age, which);
    }
    set_fields(lua, state->rows[place], 0);
    fields_push_guard(lua, &pair_form);
    lua_setmetatable(lua, -2);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, state->ring);
    lua_pushvalue(lua, -2);
    lua_rawseti(lua, -2, (lua_Integer)place + 1);
    lua_pop(lua, 1);
}

/* The products are set every time, since the function may have changed them. */
void pair_push(lua_State *lua, pairs_instance *state, size_t age) {
    if (!pair_is_in_ring(state, age)) {
        lua_createtable(lua, 0, PAIR_FIELDS);
        pair_fill(lua, state, age);
        return;
    }
    const size_t place = place_of(state, age);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, state->ring);
    lua_rawgeti(lua, -1, (lua_Integer)place + 1);
    lua_replace(lua, -2);
    set_fields(lua, state->rows[place], SY);
}

/* Short strings are interned, so their addresses tell them apart. */
int pair_index(lua_State *lua, const pairs_instance *state, size_t age) {
    const void *key = lua_topointer(lua, 2);
    for (int which = PAIR_FIELDS; which-- > 0;) {
        if (key == state->keys[which]) {
            lua_pushnumber(lua, read_field(state->pairs, age, which));
            return 1;
        }
    }
    return fields_index(lua, &pair_form, NULL);
}
