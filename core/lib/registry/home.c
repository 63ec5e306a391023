/* Where the library and its shipped plugins are. */
#include "registry/registry.h"
#include "registry/shared_object.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Written once, as the library loads: a relative path would go stale at the first chdir. */
static char library_path[PATH_MAX], expected_folder[PATH_MAX + 32], shipped_folder[PATH_MAX];

/* Installed, the folder is beside the library; in a build tree, it is beside the library's own. */
__attribute__((constructor)) static void locate(void) {
    const char *file = shared_object_holding(library_path);
    if (!file || !realpath(file, library_path)) {
        library_path[0] = '\0';
    }
    const char *slash = strrchr(library_path, '/');
    const int length = slash ? (int)(slash - library_path) : 0;
    char in_build[sizeof expected_folder];
    snprintf(expected_folder, sizeof expected_folder, "%.*s/secant/plugins", length, library_path);
    snprintf(in_build, sizeof in_build, "%.*s/../plugins", length, library_path);
    if (!realpath(expected_folder, shipped_folder) && !realpath(in_build, shipped_folder)) {
        shipped_folder[0] = '\0';
    }
}

const char *secant_library_path(void) { return library_path; }

const char *secant_shipped_folder(void) { return shipped_folder[0] ? shipped_folder : NULL; }

const char *registry_expected_folder(void) { return expected_folder; }
