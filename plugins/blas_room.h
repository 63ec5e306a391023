/* OpenBLAS maps a buffer at its first use, and under a limit such as `ulimit -v` tries for ever. */
#ifndef SECANT_PLUGINS_BLAS_ROOM_H
#define SECANT_PLUGINS_BLAS_ROOM_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/mman.h>

#define BLAS_HAS_NO_ROOM "OpenBLAS needs 128 MiB more than `ulimit -v` or `ulimit -d` allows"

/* NULL under another BLAS. */
void *blas_memory_alloc(int processor) __attribute__((weak));
void blas_memory_free(void *buffer) __attribute__((weak));

/* Has it take the buffer now, which it keeps. Returns false if there is no room. */
static inline bool blas_take_room(void) {
    static atomic_bool is_taken;
    const size_t bytes = (size_t)129 << 20;
    if (is_taken || !blas_memory_alloc || !blas_memory_free) {
        return true;
    }
    void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) {
        return false;
    }
    munmap(room, bytes);
    blas_memory_free(blas_memory_alloc(0));
    is_taken = true;
    return true;
}

#endif
