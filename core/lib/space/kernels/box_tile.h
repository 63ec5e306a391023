/* What bounds add to the loops, a tile at a time. */
#ifndef SECANT_SPACE_BOX_TILE_H
#define SECANT_SPACE_BOX_TILE_H

#include "space/kernels/tile.h"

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

TILE_INLINE int64_t join_entries(pack_mask bits) {
    int64_t word = 0;
    EACH_ENTRY(k) { word |= bits[k]; }
    return word;
}

TILE_INLINE void store_mask(uint8_t *bytes, pack_mask where) {
    const int64_t word = join_entries(where & low_bit_of_each_byte());
    memcpy(bytes, &word, PACK_WIDTH);
}

/* Regions of contact are often whole tiles, whose columns need not be read. */
TILE_INLINE bool all_are_fixed(const uint8_t *bytes) {
    uint64_t words[KERNEL_TILE / 8];
    memcpy(words, bytes, sizeof words);
    return (words[0] & words[1] & words[2] & words[3]) == 0x0101010101010101U;
}

TILE_INLINE void stay_put(const step_job *job, size_t i, bool far) {
    tile_store(job->s + i, (tile){0}, far);
    tile_store(job->x_trial + i, tile_fetch(job->x + i, far), far);
    memset(job->projection.fixed_after + i, 1, KERNEL_TILE);
}

/* A tile of one side's bounds, which past the last variable, or if there are none, are `none`. */
TILE_INLINE const double *bounds_at(const double *bounds, size_t n, size_t i, double none,
                                    double spare[KERNEL_TILE], bool far) {
    if (bounds && i + KERNEL_TILE <= n) {
        tile_prefetch(bounds + i, far);
        return bounds + i;
    }
    for (size_t j = 0; j < KERNEL_TILE; j++) {
        spare[j] = none;
    }
    return bounds ? memcpy(spare, bounds + i, (n - i) * sizeof *spare) : spare;
}

TILE_INLINE pack load_unaligned(const double *from, size_t j) {
    pack loaded;
    memcpy(&loaded, from + j * PACK_WIDTH, sizeof loaded);
    return loaded;
}

/* Returns the projection of x + s onto the box, and makes s the step to it.
 * A stopped variable gets its bound exactly, which x + s need not give. */
TILE_INLINE tile project_tile(const kernel_projection *projection, tile x, tile *s, size_t i,
                              lane_sums *stopped_count, bool far) {
    const box *bounds = &projection->bounds;
    double spare[2][KERNEL_TILE];
    const double *lowers = bounds_at(bounds->lower, bounds->n, i, -INFINITY, spare[0], far);
    const double *uppers = bounds_at(bounds->upper, bounds->n, i, INFINITY, spare[1], far);
    tile end = tile_fetch(projection->stay + i, far);
    EACH_PACK(j) {
        const pack lower = load_unaligned(lowers, j);
        const pack upper = load_unaligned(uppers, j);
        const pack wanted = x.at[j] + s->at[j];
        const pack_mask fixed = load_mask(projection->fixed + i + j * PACK_WIDTH);
        const pack_mask below = wanted < lower;
        const pack_mask above = wanted > upper;
        const pack_mask fixed_after = fixed | below | above;
        end.at[j] = choose(fixed, end.at[j], choose(below, lower, choose(above, upper, wanted)));
        s->at[j] = choose(fixed_after, end.at[j] - x.at[j], s->at[j]);
        stopped_count->at[j % LANE_PACKS] += count_of(fixed_after & ~fixed);
        store_mask(projection->fixed_after + i + j * PACK_WIDTH, fixed_after);
    }
    return end;
}

/* Takes the fixed variables out of the trial's g and of y. Their entries may be infinite, as that
 * of √x is at 0, so they are never multiplied by 0. One that has just come to such a bound counts
 * as fixed during the step. */
TILE_INLINE void mask_binding(const kernel_binding *binding, tile s, tile *g, tile *y, size_t i,
                              lane_sums *own, bool far) {
    const box *bounds = &binding->bounds;
    double spare[2][KERNEL_TILE];
    const double *lowers = bounds_at(bounds->lower, bounds->n, i, -INFINITY, spare[0], far);
    const double *uppers = bounds_at(bounds->upper, bounds->n, i, INFINITY, spare[1], far);
    const tile x = tile_fetch(binding->x_trial + i, far);
    EACH_PACK(j) {
        const pack most = x.at[j] - load_unaligned(lowers, j);
        const pack least = x.at[j] - load_unaligned(uppers, j);
        const pack_mask at_lower = most == 0;
        const pack_mask at_upper = least == 0;
        const pack_mask fixed =
            (at_lower & (g->at[j] >= 0)) | (at_upper & (g->at[j] <= 0)) | (at_lower & at_upper);
        const pack_mask is_infinite = (g->at[j] == INFINITY) | (g->at[j] == -INFINITY);
        const pack_mask moved =
            ~(load_mask(binding->fixed + i + j * PACK_WIDTH) | (fixed & is_infinite));
        own[SUM_BINDING].at[j % LANE_PACKS] += count_of(fixed);
        own[SUM_SLOPE].at[j % LANE_PACKS] += only(moved, s.at[j] * g->at[j]);
        y->at[j] = only(moved, y->at[j]);
        g->at[j] = only(~fixed, g->at[j]);
        const pack projected =
            choose(g->at[j] > most, most, choose(g->at[j] < least, least, g->at[j]));
        own[SUM_ACTIVE].at[j % LANE_PACKS] += count_of(at_lower | at_upper);
        own[SUM_PROJECTED].at[j % LANE_PACKS] += projected * projected;
        store_mask(binding->fixed_after + i + j * PACK_WIDTH, fixed);
    }
    tile_store(binding->free_g + i, *g, far);
}

/* 1 where a variable is free, and 0 where it is fixed. */
TILE_INLINE tile free_entries(const uint8_t *fixed, size_t i) {
    tile is_free;
    EACH_PACK(j) {
        is_free.at[j] = count_of(fixed ? ~load_mask(fixed + i + j * PACK_WIDTH) : ~(pack_mask){0});
    }
    return is_free;
}

#endif
