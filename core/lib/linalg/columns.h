/* Loops over many columns at once. A processor's prefetchers follow only a few streams, and only
 * along a whole page, so the columns are taken a few at a time, over a block of entries. */
#ifndef SECANT_LINALG_COLUMNS_H
#define SECANT_LINALG_COLUMNS_H

#include "linalg/tile.h"

enum { MOST_STREAMS = 8, BLOCK_ENTRIES = 32 * TILE_ENTRIES };

/* Entries, or columns, [first, last). */
typedef struct {
    size_t first, last;
} range;

TILE_INLINE range block_from(size_t first, size_t end) {
    return (range){first, first + BLOCK_ENTRIES < end ? first + BLOCK_ENTRIES : end};
}

/* Groups are of nearly equal size, and no columns still make one group. */
TILE_INLINE range group_from(size_t first, size_t count) {
    const size_t left = count - first;
    const size_t groups = (left + MOST_STREAMS - 1) / MOST_STREAMS;
    return (range){first, groups > 1 ? first + (left + groups - 1) / groups : count};
}

#define EACH_BLOCK(block, begin, end)                                                              \
    for (range block = block_from(begin, end); (block).first < (end);                              \
         (block) = block_from((block).last, end))
#define EACH_GROUP(group, count)                                                                   \
    for (range group = group_from(0, count); (group).first != SIZE_MAX;                            \
         (group) = (group).last < (count) ? group_from((group).last, count)                        \
                                          : (range){SIZE_MAX, 0})
#define EACH_TILE(i, block) for (size_t i = (block).first; (i) < (block).last; (i) += TILE_ENTRIES)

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

/* Adds each column's products with a tile of u and of v. Lanes are independent, so they are taken a
 * register's width at a time: two whole tiles and a column would not fit in 16 registers. */
TILE_INLINE void add_group_products(lane_sums *restrict sums, const real *u, const real *v,
                                    const double *const *columns, range group, size_t i) {
    EACH_LANE_PACK(lane) {
        const tile of_u = tile_load(u);
        const tile of_v = tile_load(v);
        for (size_t c = group.first; c < group.last; c++) {
            const tile column = tile_of_column(columns, c, i);
            pack with_u = sums[2 * c].at[lane];
            pack with_v = sums[2 * c + 1].at[lane];
            EACH_PACK_OF_LANE(j, lane) {
                with_u += of_u.at[j] * column.at[j];
                with_v += of_v.at[j] * column.at[j];
            }
            sums[2 * c].at[lane] = with_u;
            sums[2 * c + 1].at[lane] = with_v;
        }
    }
}

static void add_totals(const lane_sums *sums, size_t count, double *totals) {
    for (size_t i = 0; i < count; i++) {
        totals[i] += lane_total(&sums[i]);
    }
}

#endif
