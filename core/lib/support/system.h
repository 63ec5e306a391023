/* What the library takes from Linux, and does without elsewhere. The loaders' differences are in
 * registry/shared_object.h. All other files of the library see only C and POSIX. */
#ifndef SECANT_SUPPORT_SYSTEM_H
#define SECANT_SUPPORT_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* A number for the calling thread that `kill` knows, or 0 if only processes have such numbers. */
pid_t system_thread_number(void);

/* Takes a lock that ends with its holder, or fails at once. Where threads have numbers it belongs
 * to the open file, so that they exclude each other; elsewhere it belongs to the process. */
bool system_lock(int file);

/* The advice may be ignored. `start` is that of a page. */
void system_ask_for_huge_pages(void *start, size_t bytes);

#endif
