/* What every stage of reading shares: limits, memory, and the way out on a refusal.
 *
 * A refusal jumps back to sif_attempt. Nothing leaks, since all memory belongs to a pool. */
#ifndef SIF_READER_H
#define SIF_READER_H

#include <secant/types.h>
#include <setjmp.h>

#define SIF_NONE UINT32_MAX /* an index that is absent */

typedef struct {
    size_t loop_passes;   /* of one loop */
    size_t nested_passes; /* of a loop and those around it, multiplied */
    size_t cards_run;
    size_t names; /* of one kind */
    size_t bytes;
} sif_limits;

extern const sif_limits sif_default_limits;

enum { SIF_MAX_LOOP_DEPTH = 16, SIF_MAX_EXPRESSION_DEPTH = 200, SIF_MAX_OPERATIONS = 100000 };

typedef struct sif_allocation *sif_pool;

typedef struct {
    const sif_limits *limits;
    sif_pool scratch, kept;
    size_t bytes;
    int line; /* being read, or refused; 0 if none is to blame */
    char message[SECANT_MESSAGE_SIZE];
    jmp_buf exit;
} sif_reader;

/* Runs `work`, then frees the scratch memory. After a refusal it frees the kept memory too, and
 * returns false. */
bool sif_attempt(sif_reader *reader, void (*work)(sif_reader *, void *), void *argument);

_Noreturn void sif_refuse(sif_reader *reader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Zeroed memory that lasts for the attempt. */
void *sif_scratch(sif_reader *reader, size_t count, size_t item_size)
    __attribute__((returns_nonnull));

/* Zeroed memory, aligned for vectors, that lasts until sif_pool_free(&reader->kept). */
void *sif_keep(sif_reader *reader, size_t count, size_t item_size) __attribute__((returns_nonnull));

/* A lasting copy of scratch memory. */
void *sif_keep_copy(sif_reader *reader, const void *items, size_t count, size_t item_size);

void sif_pool_free(sif_pool *pool);

/* A growing array in scratch memory. It starts zeroed. */
#define SIF_ARRAY(type)                                                                            \
    struct {                                                                                       \
        type *at; /* NOLINT(bugprone-macro-parentheses) */                                         \
        size_t count, capacity;                                                                    \
    }

void *sif_grow(sif_reader *reader, void *items, size_t *capacity, size_t item_size)
    __attribute__((returns_nonnull));

#define SIF_PUSH(reader, array, ...)                                                               \
    do {                                                                                           \
        if ((array).count == (array).capacity) {                                                   \
            (array).at = sif_grow(reader, (array).at, &(array).capacity, sizeof *(array).at);      \
        }                                                                                          \
        (array).at[(array).count] = (__VA_ARGS__);                                                 \
        (array).count++;                                                                           \
    } while (0)

#endif
