#include "program/path.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

bool path_is_below(const char *path, const char *folder) {
    if (!folder || !g_str_has_prefix(path, folder)) {
        return false;
    }
    const char next = path[strlen(folder)];
    return next == '\0' || next == '/' || g_str_has_suffix(folder, "/");
}

char *path_from(const char *path, const char *folder) {
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    g_autofree char *base = g_canonicalize_filename(folder, NULL);
    g_auto(GStrv) to = g_strsplit(whole, "/", -1);
    g_auto(GStrv) from = g_strsplit(base, "/", -1);
    size_t shared = 0;
    while (to[shared] && from[shared] && g_str_equal(to[shared], from[shared])) {
        shared++;
    }
    GString *relative = g_string_new("");
    for (size_t i = shared; from[i] && *from[i]; i++) {
        g_string_append(relative, "../");
    }
    g_autofree char *rest = g_strjoinv("/", to + shared);
    g_string_append(relative, rest);
    return g_string_free(relative->len ? relative : g_string_assign(relative, "."), false);
}

char *path_real_folder(const char *file) {
    g_autofree char *typed = g_path_get_dirname(file);
    char *real = realpath(typed, NULL);
    return real ? real : g_steal_pointer(&typed);
}
