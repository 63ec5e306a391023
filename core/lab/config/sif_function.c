/* The function `sif` that a config can call. */
#include "config/sif_selection.h"
#include "support/error.h"

#include <glib.h>
#include <lauxlib.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

static void check_keys(lua_State *lua) {
    static const char *const keys[] = {"dir", "class", "min_n", "max_n", "bounds", "family", NULL};
    for (lua_pushnil(lua); lua_next(lua, 1); lua_pop(lua, 2)) {
        const char *key = luaL_tolstring(lua, -2, NULL);
        if (!g_strv_contains(keys, key)) {
            luaL_error(
                lua,
                "sif: unknown key '%s'; the keys are dir, class, min_n, max_n, bounds and family",
                key);
        }
    }
}

/* Leaves the value on the stack, which keeps a string alive. */
static bool push_key(lua_State *lua, const char *key, int type) {
    const int found = lua_getfield(lua, 1, key);
    if (found != LUA_TNIL && found != type) {
        luaL_error(lua, "sif: %s must be a %s, not a %s", key, lua_typename(lua, type),
                   lua_typename(lua, found));
    }
    return found == type;
}

static sif_bounds read_bounds(lua_State *lua) {
    const int type = lua_getfield(lua, 1, "bounds");
    if (type == LUA_TNIL || type == LUA_TBOOLEAN) {
        return lua_toboolean(lua, -1) ? WITH_BOUNDS : WITHOUT_BOUNDS;
    }
    if (g_strcmp0(lua_tostring(lua, -1), "any") != 0) {
        luaL_error(lua, "sif: bounds must be true, false or \"any\"");
    }
    return ANY_BOUNDS;
}

static sif_criteria read_criteria(lua_State *lua) {
    luaL_checktype(lua, 1, LUA_TTABLE);
    check_keys(lua);
    sif_criteria criteria;
    criteria.folder = push_key(lua, "dir", LUA_TSTRING) ? lua_tostring(lua, -1) : NULL;
    criteria.classification = push_key(lua, "class", LUA_TSTRING) ? lua_tostring(lua, -1) : NULL;
    criteria.min_n = push_key(lua, "min_n", LUA_TNUMBER) ? lua_tonumber(lua, -1) : 0;
    criteria.max_n = push_key(lua, "max_n", LUA_TNUMBER) ? lua_tonumber(lua, -1) : INFINITY;
    criteria.bounds = read_bounds(lua);
    if (!(criteria.min_n <= criteria.max_n)) {
        luaL_error(lua, "sif: min_n must not be above max_n");
    }
    return criteria;
}

/* The absolute form of `dir`, or without it of $MASTSIF; NULL if there is neither. */
static char *find_folder(const char *dir, const config_home *home) {
    if (!dir) {
        const char *collection = getenv("MASTSIF");
        return collection && *collection ? g_canonicalize_filename(collection, NULL) : NULL;
    }
    return home_resolve(home, dir);
}

static secant_code append_entry(void *user, const char *path, const secant_setting *settings,
                                size_t count, secant_error *error) {
    (void)error;
    lua_State *lua = user;
    lua_newtable(lua);
    lua_pushstring(lua, path);
    lua_rawseti(lua, -2, 1);
    for (size_t i = 0; i < count; i++) {
        lua_pushinteger(lua, strtoll(settings[i].value, NULL, 10));
        lua_setfield(lua, -2, settings[i].name);
    }
    lua_rawseti(lua, -2, (lua_Integer)lua_rawlen(lua, -2) + 1);
    return SECANT_OK;
}

static secant_code push_selection(lua_State *lua, secant_registry *registry, sif_criteria criteria,
                                  const config_home *home, secant_error *error) {
    const char *setting = criteria.folder ? "dir" : "MASTSIF";
    g_autofree char *folder = find_folder(criteria.folder, home);
    if (!folder) {
        return error_set(error, SECANT_BAD_INPUT, "no folder: give dir, or set MASTSIF");
    }
    criteria.folder = folder;
    lua_newtable(lua);

    /* The config's time limit is for endless loops. A large collection takes long, but ends. */
    struct itimerval limit;
    setitimer(ITIMER_REAL, &(struct itimerval){0}, &limit);
    const secant_code code = sif_select(registry, &criteria, append_entry, lua, error);
    setitimer(ITIMER_REAL, &limit, NULL);
    if (code) {
        error_append(error, "; %s sets the folder", setting);
    }
    return code;
}

/* Calls the key `family` on each file's name, if it is a function. The list is on top. */
static void give_families(lua_State *lua) {
    const int list = lua_gettop(lua);
    for (lua_Integer i = 1; lua_rawgeti(lua, list, i) == LUA_TTABLE; i++, lua_settop(lua, list)) {
        if (lua_getfield(lua, 1, "family") == LUA_TFUNCTION) {
            lua_rawgeti(lua, list + 1, 1);
            const char *name = strrchr(lua_tostring(lua, -1), '/') + 1;
            lua_pushlstring(lua, name, strlen(name) - strlen(".SIF"));
            lua_remove(lua, -2);
            lua_call(lua, 1, 1);
        }
        if (lua_toboolean(lua, -1) && lua_type(lua, -1) != LUA_TSTRING) {
            luaL_error(lua, "sif: family must be text, or a function that gives text or nil");
        }
        if (lua_toboolean(lua, -1)) {
            lua_setfield(lua, list + 1, "family");
        }
    }
    lua_settop(lua, list);
}

int sif_select_for_lua(lua_State *lua, secant_registry *registry, const config_home *home) {
    secant_error error;
    if (push_selection(lua, registry, read_criteria(lua), home, &error)) {
        return luaL_error(lua, "sif: %s", error.message);
    }
    give_families(lua);
    return 1;
}
