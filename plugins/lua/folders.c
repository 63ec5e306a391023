#include "script/folders.h"

#include "../own_folder.h"

#include <libgen.h>

/* The configs describe sweeps, which only the program makes. */
char *script_configs_folder(char path[PATH_MAX]) {
    (void)path;
    return NULL;
}

/* The reader's own. */
char *script_modules_folder(char path[PATH_MAX]) {
    return dirname(own_folder_path("reader.so", path));
}
