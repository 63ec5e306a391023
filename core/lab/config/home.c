#include "config/home.h"

#include "program/path.h"
#include "support/error.h"
#include "trace/used_files.h"

#include <string.h>

static char *within(const char *archive, const json_t *map, const char *key) {
    g_autofree char *path = used_files_path(map, key);
    return path ? g_canonicalize_filename(path, archive) : NULL;
}

secant_code home_find(config_home *home, const char *config_path, secant_error *error) {
    *home = (config_home){.folder = path_real_folder(config_path)};
    g_autofree char *path = g_build_filename(home->folder, ARCHIVE_MAP, NULL);
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        return SECANT_OK;
    }
    json_auto_t *map = json_load_file(path, 0, NULL);
    char *folder = within(home->folder, map, "folder");
    if (!folder) {
        return error_set(error, SECANT_BAD_INPUT, "%s: is damaged; copy the archive again", path);
    }
    g_autofree char *archive = home->folder;
    *home = (config_home){folder,
                          within(archive, map, "working_folder"),
                          within(archive, map, "MASTSIF"),
                          within(archive, map, "mirror"),
                          used_files_path(map, "root"),
                          used_files_path(map, "home")};
    return SECANT_OK;
}

void home_clear(config_home *home) {
    char *paths[] = {home->folder, home->working_folder, home->collection,
                     home->mirror, home->root,           home->user_home};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_free(paths[i]);
    }
}

/* The archive's copy of what had that absolute path; NULL if it has none. */
static char *find_copy(const config_home *home, const char *path) {
    if (!home->mirror || !path_is_below(path, home->root)) {
        return NULL;
    }
    g_autofree char *copy = g_build_filename(home->mirror, path + strlen(home->root), NULL);
    return g_file_test(copy, G_FILE_TEST_EXISTS) ? g_steal_pointer(&copy) : NULL;
}

char *home_resolve(const config_home *home, const char *path) {
    const bool at_home = g_str_has_prefix(path, "~/");
    if (!at_home && path[0] != '/') {
        return g_build_filename(home->folder, path, NULL);
    }
    g_autofree char *former = at_home && home->user_home
                                  ? g_build_filename(home->user_home, path + 2, NULL)
                                  : g_strdup(path);
    char *copy = find_copy(home, former);
    return copy      ? copy
           : at_home ? g_build_filename(g_get_home_dir(), path + 2, NULL)
                     : g_strdup(path);
}
