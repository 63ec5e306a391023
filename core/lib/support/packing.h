/* Compressed files and other containers, which people give in place of what they hold. */
#ifndef SECANT_SUPPORT_PACKING_H
#define SECANT_SUPPORT_PACKING_H

#include <secant/types.h>

/* For a message: what these first bytes show a file to be, and what to do about it; or NULL. */
const char *packing_of_bytes(const char *bytes, size_t size);

/* NULL also for what is no regular file, or cannot be read. */
const char *packing_of_file(const char *path);

#endif
