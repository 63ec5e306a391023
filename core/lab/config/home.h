/* Where the paths of a config lead. That is from its own folder, unless it lies in an archive that
 * had to put its files elsewhere, and says so in ARCHIVE_MAP. */
#ifndef SECANT_CONFIG_HOME_H
#define SECANT_CONFIG_HOME_H

#include <secant/types.h>

/* A JSON object of paths, stored as those of trace/used_files.h are. These are within the archive:
 * `folder`, which stands for the config's; `working_folder`; `MASTSIF`; and `mirror`, which stands
 * for `root`. That and `home`, the meaning of ~, are on the machine that made the results. */
#define ARCHIVE_MAP "secant-archive.json"

/* All are absolute, and all but the first may be NULL. */
typedef struct {
    char *folder;
    char *working_folder, *collection, *mirror, *root, *user_home;
} config_home;

/* Clear it either way. */
secant_code home_find(config_home *home, const char *config_path, secant_error *error);
void home_clear(config_home *home);

/* The absolute form of a path that the config gives. The caller frees it. */
char *home_resolve(const config_home *home, const char *path);

#endif
