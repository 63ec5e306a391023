#include "script/callees/pairs_view.h"

#include "script/callees/arguments.h"
#include "script/lazy.h"
#include "script/pairs/table.h"

#include <math.h>

/* The first are the secant_blocks. */
enum { F = SECANT_GG + 1, F_NEW, SLOPE, SLOPE_NEW, BLOCKS };
static const char *const names[BLOCKS] = {"ss", "sy", "yy",    "sg",    "yg",
                                          "gg", "f",  "f_new", "slope", "slope_new"};

static bool is_matrix(size_t block) { return block <= SECANT_YY; }

static double *place_of(const pairs_view *view, size_t block, size_t i, size_t j) {
    const size_t k = view->overlaid.count;
    return view->entries +
           (is_matrix(block) ? (block * k + i) * k + j : (3 * k + block - SECANT_SG) * k + i);
}

/* NaN if the run has none. */
static double base_entry(const pairs_view *view, size_t block, size_t i, size_t j) {
    const secant_pairs *base = view->base;
    if (!base || i >= base->count || j >= base->count) {
        return NAN;
    }
    if (is_matrix(block)) {
        return (block == SECANT_SS   ? secant_ss
                : block == SECANT_SY ? secant_sy
                                     : secant_yy)(base, i, j);
    }
    if (block < F) {
        return block == SECANT_GG ? secant_gg(base)
                                  : (block == SECANT_SG ? secant_sg : secant_yg)(base, i);
    }
    const double *const ends[] = {base->f, base->f_new, base->slope, base->slope_new};
    return ends[block - F] ? ends[block - F][i] : NAN;
}

static double fetch_entry(void *source, secant_block asked, size_t i, size_t j) {
    pairs_view *view = source;
    const size_t block = asked == SECANT_SY_LOWER ? SECANT_SY : asked;
    const double given = *place_of(view, block, i, j);
    const double entry = isnan(given) ? base_entry(view, block, i, j) : given;
    if (isnan(entry) && !view->lacks) {
        view->lacks = true;
        view->block = block;
        view->row = i;
        view->column = j;
    }
    return entry;
}

static const double *fetch_block(void *source, secant_block asked) {
    pairs_view *view = source;
    const secant_block block = asked == SECANT_SY_LOWER ? SECANT_SY : asked;
    const size_t k = view->overlaid.count;
    for (size_t i = block == SECANT_GG ? 1 : k; i-- > 0;) { /* the oldest first: one fetch */
        for (size_t j = is_matrix(block) ? k : 1; j-- > 0;) {
            *place_of(view, block, i, j) = fetch_entry(view, block, i, j);
        }
    }
    return place_of(view, block, 0, 0);
}

static void start_overlay(lua_State *lua, pairs_view *view) {
    const size_t k = view->overlaid.count;
    const size_t count = (3 * k + BLOCKS - SECANT_SG) * k;
    view->entries = lua_newuserdatauv(lua, count * sizeof(double), 0);
    lua_replace(lua, view->anchor);
    for (size_t i = 0; i < count; i++) {
        view->entries[i] = NAN;
    }
    for (size_t i = 0; i < (BLOCKS - F) * k; i++) {
        *place_of(view, F + i / k, i % k, 0) = base_entry(view, F + i / k, i % k, 0);
    }
    view->overlaid = (secant_pairs){.size = sizeof(secant_pairs),
                                    .count = k,
                                    .f = place_of(view, F, 0, 0),
                                    .f_new = place_of(view, F_NEW, 0, 0),
                                    .slope = place_of(view, SLOPE, 0, 0),
                                    .slope_new = place_of(view, SLOPE_NEW, 0, 0),
                                    .fetch_entry = fetch_entry,
                                    .fetch_block = fetch_block,
                                    .source = view};
}

/* Pops an entry. A product that stands in two places is taken from the one that has changed. */
static void take(lua_State *lua, pairs_view *view, size_t block, size_t i, size_t j) {
    const double value = lua_isnil(lua, -1) ? NAN : argument_number(lua, -1, names[block]);
    lua_pop(lua, 1);
    if (isnan(value) || value == base_entry(view, block, i, j)) {
        return;
    }
    if (!view->entries) {
        start_overlay(lua, view);
    }
    *place_of(view, block, i, j) = value;
}

/* Of the value on top of the stack. An assignment fills a lazy table, so one that is still lazy
 * holds just what the run does. */
static bool has_news(lua_State *lua, const pairs_view *view) {
    if (lua_isnil(lua, -1)) {
        return false;
    }
    argument_require_table(lua, -1, "a pair, or a list of products,");
    return !view->base || !lazy_is_unfilled(lua, -1);
}

/* Each of these three pops what it reads. */

static void take_pair(lua_State *lua, pairs_view *view, size_t age) {
    for (size_t block = has_news(lua, view) ? 0 : BLOCKS; block < BLOCKS; block++) {
        if (is_matrix(block) || block >= F) {
            lua_getfield(lua, -1, names[block]);
            take(lua, view, block, age, is_matrix(block) ? age : 0);
        }
    }
    lua_pop(lua, 1);
}

static void take_list(lua_State *lua, pairs_view *view, size_t block, size_t row) {
    const size_t count = has_news(lua, view) ? view->overlaid.count : 0;
    for (size_t j = 0; j < count; j++) {
        lua_geti(lua, -1, (lua_Integer)j + 1);
        take(lua, view, block, is_matrix(block) ? row : j, is_matrix(block) ? j : 0);
    }
    lua_pop(lua, 1);
}

static void take_matrix(lua_State *lua, pairs_view *view, size_t block) {
    const size_t count = lua_isnil(lua, -1) ? 0 : view->overlaid.count;
    for (size_t i = 0; i < count; i++) {
        argument_require_table(lua, -1, names[block]);
        lua_geti(lua, -1, (lua_Integer)i + 1);
        take_list(lua, view, block, i);
    }
    lua_pop(lua, 1);
}

/* With `peeks`, what the function has not read is left unmade. */
static void take_table(lua_State *lua, pairs_view *view, int table, bool peeks) {
    for (size_t block = 0; block < F; block++) {
        lua_pushstring(lua, names[block]);
        (peeks ? lua_rawget : lua_gettable)(lua, table);
        if (is_matrix(block)) {
            take_matrix(lua, view, block);
        } else if (block == SECANT_GG) {
            take(lua, view, block, 0, 0);
        } else {
            take_list(lua, view, block, 0);
        }
    }
    for (size_t age = 0; age < view->overlaid.count; age++) {
        (peeks ? lua_rawgeti : lua_geti)(lua, table, (lua_Integer)age + 1);
        take_pair(lua, view, age);
    }
}

static size_t read_count(lua_State *lua, const secant_context *caller) {
    const secant_pairs *own = ((const pairs_instance *)caller->state)->pairs;
    const lua_Integer count = luaL_len(lua, FIRST_ARGUMENT);
    const bool is_rule = caller->plugin->kind == SECANT_PAIRS;
    const lua_Integer least = is_rule ? (lua_Integer)own->count : own->count > 0;
    const lua_Integer most = (lua_Integer)(is_rule ? own->count : caller->memory);
    if (count < least || count > most) {
        luaL_error(lua, "run.call: pairs must list from %I to %I pairs, not %I", least, most,
                   count);
    }
    return (size_t)count;
}

/* The products with g are missed only by a callee that reads them, so they may stay NaN. */
static const secant_pairs *lay_out(lua_State *lua, pairs_view *view, const secant_pairs *pairs) {
    secant_pairs *plain = &view->plain;
    *plain = *pairs;
    plain->ss = secant_products(pairs, SECANT_SS);
    plain->sy = secant_products(pairs, SECANT_SY);
    plain->yy = secant_products(pairs, SECANT_YY);
    pairs_view_check(lua, view);
    plain->sg = secant_products(pairs, SECANT_SG);
    plain->yg = secant_products(pairs, SECANT_YG);
    plain->gg = secant_gg(pairs);
    plain->source = NULL;
    view->lacks = false;
    return plain;
}

const secant_pairs *pairs_view_read(lua_State *lua, const secant_context *caller,
                                    const secant_context *callee, pairs_view *view) {
    const secant_pairs *own = ((const pairs_instance *)caller->state)->pairs;
    argument_require_table(lua, FIRST_ARGUMENT, "pairs");
    lua_pushnil(lua);
    *view = (pairs_view){.base = argument_is_own(lua, caller) ? own : NULL,
                         .overlaid.count = read_count(lua, caller),
                         .anchor = lua_gettop(lua)};
    if (view->overlaid.count == 0) {
        return own;
    }
    if (!view->base || view->overlaid.count != own->count) {
        start_overlay(lua, view);
    }
    /* While `pairs` is lazy, its __index holds all that has been read from it. */
    const bool is_lazy = view->base && lazy_is_unfilled(lua, FIRST_ARGUMENT) &&
                         luaL_getmetafield(lua, FIRST_ARGUMENT, "__index") == LUA_TTABLE;
    take_table(lua, view, is_lazy ? lua_gettop(lua) : FIRST_ARGUMENT,
               is_lazy || (view->base && !secant_is_on_demand(own)));
    const secant_pairs *pairs = view->entries ? &view->overlaid : own;
    /* An update's `on_demand` is a promise of its two loops alone. */
    const bool needs_arrays = !callee->plugin->on_demand || callee->plugin->kind == SECANT_UPDATE;
    return needs_arrays && secant_is_on_demand(pairs) ? lay_out(lua, view, pairs) : pairs;
}

void pairs_view_check(lua_State *lua, const pairs_view *view) {
    if (!view->lacks) {
        return;
    }
    const char *row =
        view->block == SECANT_GG ? "" : lua_pushfstring(lua, "[%d]", (int)view->row + 1);
    const char *column =
        is_matrix(view->block) ? lua_pushfstring(lua, "[%d]", (int)view->column + 1) : "";
    luaL_error(lua, "run.call: the plugin reads pairs.%s%s%s, which is missing or NaN",
               names[view->block], row, column);
}
