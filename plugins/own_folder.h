/* Finds the files that are installed beside a plugin. */
#ifndef SECANT_PLUGINS_OWN_FOLDER_H
#define SECANT_PLUGINS_OWN_FOLDER_H

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

/* Writes the path of `name` under the folder of this shared object, and returns it. The host loads
 * plugins by absolute paths. */
static inline char *own_folder_path(const char *name, char path[PATH_MAX]) {
    static const char marker = 1;
    Dl_info place;
    const char *file = dladdr(&marker, &place) ? place.dli_fname : "";
    const char *slash = strrchr(file, '/');
    snprintf(path, PATH_MAX, "%.*s%s", slash ? (int)(slash - file) + 1 : 0, file, name);
    return path;
}

#endif
