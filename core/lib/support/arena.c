#include "support/arena.h"

#include "support/system.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64, SMALL_BLOCK = 4096, HUGE_PAGE = 2 << 20 };

struct arena_block {
    struct arena_block *older;
};

/* Long vectors on huge pages miss the TLB far less. */
static void ask_for_huge_pages(char *start, size_t bytes) {
    const size_t lead = -(uintptr_t)start % HUGE_PAGE;
    if (bytes >= lead + HUGE_PAGE) {
        system_ask_for_huge_pages(start + lead, (bytes - lead) / HUGE_PAGE * HUGE_PAGE);
    }
}

void *arena_take(arena *memory, size_t count, size_t item_size) {
    size_t bytes = 0;
    struct arena_block *block = NULL;
    if (!__builtin_mul_overflow(count, item_size, &bytes) && bytes < PTRDIFF_MAX / 2) {
        /* calloc leaves fresh pages untouched, but passes by glibc's cache of small blocks. */
        const size_t size = sizeof *block + ALIGNMENT + bytes;
        block = bytes < SMALL_BLOCK ? malloc(size) : calloc(1, size);
    }
    if (!block) {
        memory->failed = true;
        return NULL;
    }
    block->older = memory->newest;
    memory->newest = block;
    char *start = (char *)(block + 1);
    start += -(uintptr_t)start % ALIGNMENT;
    ask_for_huge_pages(start, bytes);
    return bytes < SMALL_BLOCK ? memset(start, 0, bytes) : start;
}

char *arena_text(arena *memory, const char *text) {
    const size_t size = strlen(text) + 1;
    char *copy = arena_take(memory, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void arena_free(arena *memory) {
    while (memory->newest) {
        struct arena_block *older = memory->newest->older;
        free(memory->newest);
        memory->newest = older;
    }
    memory->failed = false;
}
