/* Lua's `locate`, by which a config that was written for one place finds its files in another. */
#include "config/parts.h"

/* The first place that has the file; failing that, the one that a message should name. */
static char *find_file(const char *path, const char *beside, const char *home) {
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *home_folder = g_canonicalize_filename(home, beside);
    g_autoptr(GPtrArray) places = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(places, g_canonicalize_filename(path, beside));
    g_ptr_array_add(places, g_canonicalize_filename(path, home_folder));
    g_ptr_array_add(places, g_canonicalize_filename(name, beside));
    for (guint i = 0; i < places->len; i++) {
        if (g_file_test(places->pdata[i], G_FILE_TEST_EXISTS)) {
            return g_strdup(places->pdata[i]);
        }
    }
    return g_strdup(places->pdata[0]);
}

int config_locate(lua_State *lua) {
    const config_host *host = lua_touserdata(lua, lua_upvalueindex(1));
    const char *path = luaL_checkstring(lua, 1);
    const char *home = luaL_optstring(lua, 2, ".");
    lua_Debug caller;
    const bool in_file =
        lua_getstack(lua, 1, &caller) && lua_getinfo(lua, "S", &caller) && caller.source[0] == '@';
    const char *folder = host->home->folder;
    const bool in_config = !in_file || g_str_equal(caller.source + 1, host->path);
    g_autofree char *beside = in_config ? g_strdup(folder) : path_real_folder(caller.source + 1);
    g_autofree char *found = find_file(path, beside, home);
    g_autofree char *relative = path_from(found, folder);
    /* Without a dot or a slash, it would pass for a name. */
    lua_pushfstring(lua, "%s%s", strpbrk(relative, "./") ? "" : "./", relative);
    return 1;
}
