/* Loops over many columns at once. A processor's prefetchers follow only a few streams, and only
 * along a whole page, so the columns are taken a few at a time, over a block of entries. A block
 * is worked on in chunks, which fit in the first cache, and those in tiles, or in rows of lanes. */
#ifndef SECANT_SPACE_COLUMNS_H
#define SECANT_SPACE_COLUMNS_H

#include "space/kernels/tile.h"

enum {
    MOST_STREAMS = 8,
    MOST_AT_ONCE = 3,
    CHUNK_ENTRIES = 8 * TILE_ENTRIES,
    FAR_CHUNK_ENTRIES = 2 * TILE_ENTRIES, /* so that all streams keep moving */
    BLOCK_ENTRIES = 32 * TILE_ENTRIES
};

TILE_INLINE size_t length_of(range part) { return part.last - part.first; }

TILE_INLINE range part_from(size_t first, size_t length, size_t end) {
    return (range){first, first + length < end ? first + length : end};
}

/* Groups are of nearly equal size, and no columns still make one group. */
TILE_INLINE range group_from(size_t first, size_t count, size_t most) {
    const size_t left = count - first;
    const size_t groups = (left + most - 1) / most;
    return (range){first, groups > 1 ? first + (left + groups - 1) / groups : count};
}

#define EACH_PART(part, length, begin, end)                                                        \
    for (range part = part_from(begin, length, end); (part).first < (end);                         \
         (part) = part_from((part).last, length, end))
#define EACH_BLOCK(block, begin, end) EACH_PART (block, BLOCK_ENTRIES, begin, end)
#define EACH_CHUNK(chunk, block, far)                                                              \
    EACH_PART (chunk, (far) ? FAR_CHUNK_ENTRIES : CHUNK_ENTRIES, (block).first, (block).last)
#define EACH_GROUP_OF(group, most, count)                                                          \
    for (range group = group_from(0, count, most); (group).first != SIZE_MAX;                      \
         (group) = (group).last < (count) ? group_from((group).last, count, most)                  \
                                          : (range){SIZE_MAX, 0})
#define EACH_GROUP(group, count) EACH_GROUP_OF (group, MOST_STREAMS, count)
#define EACH_TILE(i, block) for (size_t i = (block).first; (i) < (block).last; (i) += TILE_ENTRIES)
#define EACH_ROW(i, count) _Pragma("GCC unroll 1") for (size_t i = 0; (i) < (count); (i) += LANES)

#define LOOP static __attribute__((noinline))

TILE_INLINE pack pack_at(const real *vector, size_t i, size_t lane) {
    return ((const pack *)(vector + i))[lane];
}

TILE_INLINE void pack_put(real *vector, size_t i, size_t lane, pack value) {
    ((pack *)(vector + i))[lane] = value;
}

TILE_INLINE tile tile_of_column(const double *const *columns, size_t c, size_t i) {
    return tile_load((const real *)columns[c] + i);
}

TILE_INLINE tile add_group(tile sum, const double *const *columns, const real *coefficients,
                           range group, size_t i) {
    for (size_t c = group.first; c < group.last; c++) {
        sum = tile_add(sum, coefficients[c], tile_of_column(columns, c, i));
    }
    return sum;
}

/* A column c has two sums. The first gains c·u; and the second c·v, or c·v·c, or nothing. */
typedef enum { WITH_BOTH, WITH_U_AND_SQUARE, WITH_U } product_form;

/* u and v start at the chunk. The sums of three columns fill the registers. */
TILE_INLINE void add_few_products(lane_sums *sums, product_form form, const real *u, const real *v,
                                  const double *const *columns, size_t width, range chunk) {
    lane_sums own[MOST_AT_ONCE][2];
    const real *column[MOST_AT_ONCE];
    EACH_SUM(c, width) {
        own[c][0] = sums[2 * c];
        own[c][1] = sums[2 * c + 1];
        column[c] = (const real *)columns[c] + chunk.first;
    }
    EACH_ROW (i, chunk.last - chunk.first) {
        EACH_LANE_PACK(lane) {
            EACH_SUM(c, width) {
                const pack entries = pack_at(column[c], i, lane);
                own[c][0].at[lane] += pack_at(u, i, lane) * entries;
                if (form == WITH_BOTH) {
                    own[c][1].at[lane] += pack_at(v, i, lane) * entries;
                } else if (form == WITH_U_AND_SQUARE) {
                    own[c][1].at[lane] += pack_at(v, i, lane) * entries * entries;
                }
            }
        }
    }
    EACH_SUM(c, width) {
        sums[2 * c] = own[c][0];
        sums[2 * c + 1] = own[c][1];
    }
}

TILE_INLINE void add_group_products(lane_sums *sums, product_form form, const real *u,
                                    const real *v, const double *const *columns, range group,
                                    range chunk) {
    size_t c = group.first;
    for (; c + MOST_AT_ONCE <= group.last; c += MOST_AT_ONCE) {
        add_few_products(sums + 2 * c, form, u, v, columns + c, MOST_AT_ONCE, chunk);
    }
    if (c + 2 == group.last) {
        add_few_products(sums + 2 * c, form, u, v, columns + c, 2, chunk);
    } else if (c < group.last) {
        add_few_products(sums + 2 * c, form, u, v, columns + c, 1, chunk);
    }
}

static inline void add_totals(const lane_sums *sums, size_t count, double *totals) {
    for (size_t i = 0; i < count; i++) {
        totals[i] += lane_total(&sums[i]);
    }
}

#endif
