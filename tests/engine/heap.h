#ifndef SECANT_TESTS_HEAP_H
#define SECANT_TESTS_HEAP_H

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>

static inline size_t heap_in_use(void) {
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}
#else
static inline size_t heap_in_use(void) { return 0; }
#endif

#endif
