/* Paths, as text: none of these but the last looks at the disk. The caller frees what they return.
 */
#ifndef SECANT_PROGRAM_PATH_H
#define SECANT_PROGRAM_PATH_H

#include <stdbool.h>

/* Whether the path is the folder, which may be NULL, or starts with it. */
bool path_is_below(const char *path, const char *folder);

/* The way to `path` from `folder`. */
char *path_from(const char *path, const char *folder);

/* The folder of a file, without links. */
char *path_real_folder(const char *file);

#endif
