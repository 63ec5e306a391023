/* The file "PATH.NUMBER.partial", which is filled and then renamed to PATH. The number is the
 * writing thread's, or else its process's. The writer holds a lock on the file, which other
 * machines see too. */
#ifndef SECANT_SUPPORT_PARTIAL_H
#define SECANT_SUPPORT_PARTIAL_H

#include <limits.h>

enum { PARTIAL_NAME_SIZE = PATH_MAX + 32 };

/* Removes the partial files of `path` whose writers have died, and makes a new one. Returns its
 * descriptor, or -1 with errno set. */
int partial_open(const char *path, char name[PARTIAL_NAME_SIZE]);

/* Gives up the lock, and removes the file unless it has been renamed. */
void partial_close(int file, const char *name);

#endif
