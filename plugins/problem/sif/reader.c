#include "reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

const sif_limits sif_default_limits = {
    .loop_passes = 10000000,
    .nested_passes = 50000000,
    .cards_run = 500000000,
    .names = 20000000,
    .bytes = 4000000000,
};

enum { VECTOR_ALIGNMENT = 64, HUGE_PAGE_BYTES = 1 << 21 };

/* Precedes the memory that is handed out. `link` is the pointer that points here. */
struct sif_allocation {
    _Alignas(max_align_t) sif_pool next;
    sif_pool *link;
};

bool sif_attempt(sif_reader *reader, void (*work)(sif_reader *, void *), void *argument) {
    if (setjmp(reader->exit) != 0) {
        sif_pool_free(&reader->scratch);
        sif_pool_free(&reader->kept);
        return false;
    }
    work(reader, argument);
    sif_pool_free(&reader->scratch);
    return true;
}

void sif_refuse(sif_reader *reader, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->message, sizeof reader->message, format, arguments);
    va_end(arguments);
    longjmp(reader->exit, 1);
}

static size_t charge(sif_reader *reader, size_t count, size_t item_size) {
    if (count > (reader->limits->bytes - reader->bytes) / item_size) {
        sif_refuse(reader, "the problem needs more memory than the limit of %zu MB",
                   reader->limits->bytes / 1000000);
    }
    reader->bytes += count * item_size;
    return count * item_size;
}

/* Page faults and TLB misses would otherwise take most of a large problem's load time. */
static void prefer_huge_pages(void *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
    if (bytes >= HUGE_PAGE_BYTES) {
        size_t into_page = (uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)start - into_page, into_page + bytes, MADV_HUGEPAGE);
    }
#else
    (void)start, (void)bytes;
#endif
}

/* Points an allocation's neighbours at it, and returns its payload. */
static void *attach(sif_reader *reader, sif_pool allocation, size_t bytes) {
    if (allocation == NULL) {
        sif_refuse(reader, "out of memory");
    }
    prefer_huge_pages(allocation, sizeof *allocation + bytes);
    *allocation->link = allocation;
    if (allocation->next != NULL) {
        allocation->next->link = &allocation->next;
    }
    return allocation + 1;
}

static void *allocate(sif_reader *reader, sif_pool *pool, size_t bytes) {
    sif_pool allocation = calloc(1, sizeof *allocation + bytes);
    if (allocation != NULL) {
        *allocation = (struct sif_allocation){*pool, pool};
    }
    return attach(reader, allocation, bytes);
}

void *sif_scratch(sif_reader *reader, size_t count, size_t item_size) {
    return allocate(reader, &reader->scratch, charge(reader, count, item_size));
}

void *sif_keep(sif_reader *reader, size_t count, size_t item_size) {
    size_t bytes = charge(reader, count, item_size);
    char *start = allocate(reader, &reader->kept, bytes + VECTOR_ALIGNMENT - _Alignof(max_align_t));
    return start + -(uintptr_t)start % VECTOR_ALIGNMENT;
}

void *sif_keep_copy(sif_reader *reader, const void *items, size_t count, size_t item_size) {
    return count == 0 ? NULL : memcpy(sif_keep(reader, count, item_size), items, count * item_size);
}

void *sif_grow(sif_reader *reader, void *items, size_t *capacity, size_t item_size) {
    if (items == NULL) {
        *capacity = 4;
        return sif_scratch(reader, *capacity, item_size);
    }
    size_t bytes = 2 * charge(reader, *capacity, item_size);
    *capacity *= 2;
    return attach(reader, realloc((sif_pool)items - 1, sizeof(struct sif_allocation) + bytes),
                  bytes);
}

void sif_pool_free(sif_pool *pool) {
    while (*pool != NULL) {
        sif_pool next = (*pool)->next;
        free(*pool);
        *pool = next;
    }
}
