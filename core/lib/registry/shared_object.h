/* All that depends on the system's loader, beyond the dlopen of POSIX. */
#ifndef SECANT_REGISTRY_SHARED_OBJECT_H
#define SECANT_REGISTRY_SHARED_OBJECT_H

#include <stdbool.h>

/* Whether the name is that of a compiled plugin: it ends in .so, or on macOS also in .dylib. */
bool shared_object_is_named(const char *path);

/* The file that `address` was loaded from, or NULL. */
const char *shared_object_holding(const void *address);

/* Returns a handle for dlsym and dlclose, or else NULL and the reason in `failure`. With `stays`,
 * dlclose leaves the file mapped. */
void *shared_object_open(const char *path, bool stays, const char **failure);

#endif
