/* Entries of columns and of masks, for the loops that work in double precision. */
#ifndef SECANT_SPACE_STORED_H
#define SECANT_SPACE_STORED_H

#include "space/kernels/columns.h"

#include <float.h>

#define EACH_ENTRY(k) _Pragma("GCC unroll 8") for (size_t k = 0; (k) < PACK_WIDTH; (k)++)

/* All ones in the entries for which something holds. */
typedef int64_t pack_mask __attribute__((vector_size(sizeof(pack))));

TILE_INLINE pack choose(pack_mask where, pack chosen, pack otherwise) {
    return (pack)((where & (pack_mask)chosen) | (~where & (pack_mask)otherwise));
}

TILE_INLINE pack only(pack_mask where, pack value) { return (pack)(where & (pack_mask)value); }

TILE_INLINE pack count_of(pack_mask where) { return only(where, (pack){0} + 1); }

/* A mask's bytes are 0 or 1, and lie in a word from its low end up. */
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "masks are read a word at a time");

TILE_INLINE pack_mask low_bit_of_each_byte(void) {
    pack_mask bits;
    EACH_ENTRY(k) { bits[k] = (int64_t)1 << 8 * k; }
    return bits;
}

TILE_INLINE pack_mask load_mask(const uint8_t *bytes) {
    int64_t word = 0;
    memcpy(&word, bytes, PACK_WIDTH);
    return (low_bit_of_each_byte() & word) != 0;
}

TILE_INLINE void store_mask(uint8_t *bytes, pack_mask where) {
    const uint64_t word = bytes_of_signs((wide_pack)where);
    memcpy(bytes, &word, PACK_WIDTH);
}

TILE_INLINE const void *stored_from(const void *column, bool single, size_t i) {
    return (const char *)column + i * (single ? sizeof(float) : sizeof(double));
}

/* The pack that starts at entry i. */
TILE_INLINE pack stored_at(const void *column, bool single, size_t i) {
    return single ? pack_of_floats((const float *)column + i) : pack_at(column, i, 0);
}

TILE_INLINE pack metric_or_ones(const float *metric, size_t i) {
    if (metric) {
        return pack_of_floats(metric + i);
    }
    return (pack){0} + 1;
}

/* Returns what has been stored. Floats that would underflow become 0, which is faster to work on.
 */
TILE_INLINE pack store_at(void *column, bool single, size_t i, pack value) {
    typedef float floats __attribute__((vector_size(sizeof(pack) / 2), may_alias));
    if (!single) {
        pack_put(column, i, 0, value);
        return value;
    }
    const pack normal = only(~(pack_abs(value) < (double)FLT_MIN), value);
    *(floats *)((float *)column + i) = __builtin_convertvector(normal, floats);
    return pack_of_floats((const float *)column + i);
}

TILE_INLINE tile fetch_column(const kernel_basis *basis, size_t c, size_t i) {
    if (!holds_floats(basis, c)) {
        return tile_fetch(basis->columns[c] + i, basis->far);
    }
    const float *entries = (const float *)basis->columns[c] + i;
    tile_prefetch((const double *)entries, basis->far);
    return tile_widen(entries);
}

/* Three vectors against this many columns keep twelve registers of sums busy. */
enum { LEFT = 3, RIGHT = PACK_BYTES == 64 ? 4 : 2 };

/* What a loop has the caches fetch: nothing, the entries from `next`, or its own columns' next. */
typedef struct {
    enum { FETCH_NOTHING, FETCH_NEXT, FETCH_OWN } what;
    const void *next;
} fetching;

TILE_INLINE void stream_ahead(const void *column, bool single, size_t i) {
    enum { BYTES_AHEAD = 512 };
    __builtin_prefetch((const char *)stored_from(column, single, i) + BYTES_AHEAD);
}

/* sums[LEFT·c + k] gains left[k]·right[c], for `width` columns. All start at the first entry. */
TILE_INLINE void add_block_products(lane_sums *sums, const double *const left[LEFT],
                                    const void *const *right, size_t width, bool single,
                                    size_t count, fetching fetch) {
    lane_sums own[RIGHT * LEFT];
    EACH_SUM(k, width * LEFT) { own[k] = sums[k]; }
    EACH_ROW (i, count) {
        if (fetch.what == FETCH_NEXT) {
            __builtin_prefetch(stored_from(fetch.next, single, i), 0, 2);
        }
        if (fetch.what == FETCH_OWN) {
            EACH_SUM(c, width) { stream_ahead(right[c], single, i); }
        }
        EACH_LANE_PACK(lane) {
            pack columns[RIGHT];
            EACH_SUM(c, width) { columns[c] = stored_at(right[c], single, i + lane * PACK_WIDTH); }
            EACH_SUM(k, LEFT) {
                pack entries = pack_at(left[k], i, lane);
                KEEP_IN_REGISTER(entries);
                EACH_SUM(c, width) { own[LEFT * c + k].at[lane] += entries * columns[c]; }
            }
        }
    }
    EACH_SUM(k, width * LEFT) { sums[k] = own[k]; }
}

/* Calls `loop` with a constant width, which is from 1 to RIGHT. */
#define WITH_WIDTH(width, loop, ...)                                                               \
    ((width) == RIGHT ? loop(RIGHT, __VA_ARGS__)                                                   \
     : (width) == 1   ? loop(1, __VA_ARGS__)                                                       \
     : (width) == 2   ? loop(2, __VA_ARGS__)                                                       \
                      : loop(RIGHT - 1, __VA_ARGS__))

#endif
