#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */
#endif

#include "support/system.h"

#include <fcntl.h>

#ifdef __linux__

#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

pid_t system_thread_number(void) { return (pid_t)syscall(SYS_gettid); }

bool system_lock(int file) {
    return fcntl(file, F_OFD_SETLK, &(struct flock){.l_type = F_WRLCK}) == 0;
}

void system_ask_for_huge_pages(void *start, size_t bytes) { madvise(start, bytes, MADV_HUGEPAGE); }

#else

pid_t system_thread_number(void) { return 0; }

bool system_lock(int file) {
    return fcntl(file, F_SETLK, &(struct flock){.l_type = F_WRLCK, .l_whence = SEEK_SET}) == 0;
}

void system_ask_for_huge_pages(void *start, size_t bytes) { (void)start, (void)bytes; }

#endif
