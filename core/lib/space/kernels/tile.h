/* A tile is 256 bytes of a vector, kept in registers of whatever width this file is compiled for.
 * Sums always run in 64 bytes of lanes, so that the width does not change their order. */
#ifndef SECANT_SPACE_TILE_H
#define SECANT_SPACE_TILE_H

#include "space/kernels/kernels.h"
#include "space/kernels/pack.h"

#include <string.h>

#define EACH_PACK(j) _Pragma("GCC unroll 16") for (size_t j = 0; (j) < TILE_PACKS; (j)++)
#define EACH_LANE_PACK(j) _Pragma("GCC unroll 4") for (size_t j = 0; (j) < LANE_PACKS; (j)++)
#define EACH_PACK_OF_LANE(j, lane)                                                                 \
    _Pragma("GCC unroll 4") for (size_t j = lane; (j) < TILE_PACKS; (j) += LANE_PACKS)
#define EACH_SUM(k, count) _Pragma("GCC unroll 12") for (size_t k = 0; (k) < (count); (k)++)

enum {
    LANES = 64 / sizeof(real),
    TILE_ENTRIES = KERNEL_TILE * WIDE_PACKS,
    TILE_PACKS = TILE_ENTRIES / PACK_WIDTH,
    LANE_PACKS = LANES / PACK_WIDTH,
    PREFETCH_DISTANCE = 4 * TILE_ENTRIES
};

typedef struct {
    pack at[TILE_PACKS];
} tile;

typedef struct {
    pack at[LANE_PACKS];
} lane_sums;

TILE_INLINE tile tile_load(const real *from) {
    tile loaded;
    EACH_PACK(j) { loaded.at[j] = ((const pack *)from)[j]; }
    return loaded;
}

TILE_INLINE void tile_prefetch(const real *from, bool far) {
    for (size_t line = 0; far && line < TILE_ENTRIES; line += LANES) {
        __builtin_prefetch(from + PREFETCH_DISTANCE + line);
    }
}

/* Loads a tile that this pass has not read yet. */
TILE_INLINE tile tile_fetch(const real *from, bool far) {
    tile_prefetch(from, far);
    return tile_load(from);
}

TILE_INLINE void tile_put(real *to, tile value) {
    EACH_PACK(j) { ((pack *)to)[j] = value.at[j]; }
}

/* a + weight·b */
TILE_INLINE tile tile_add(tile a, real weight, tile b) {
    EACH_PACK(j) { a.at[j] += weight * b.at[j]; }
    return a;
}

TILE_INLINE tile tile_times(tile a, tile b) {
    EACH_PACK(j) { a.at[j] *= b.at[j]; }
    return a;
}

TILE_INLINE tile tile_reciprocal(tile a) {
    EACH_PACK(j) { a.at[j] = 1 / a.at[j]; }
    return a;
}

TILE_INLINE tile tile_widen(const float *from) {
    tile wide;
    EACH_PACK(j) { wide.at[j] = pack_of_floats(from + j * PACK_WIDTH); }
    return wide;
}

/* Positive floats are in the order of their bits, and every other float is above them. */
TILE_INLINE bool is_out_of_range(const float *metric, size_t begin, size_t end) {
    const float limits[] = {METRIC_LEAST, METRIC_MOST};
    uint32_t bounds[2];
    memcpy(bounds, limits, sizeof bounds);
    uint32_t farthest = 0;
    for (size_t i = begin; i < end; i++) {
        uint32_t bits = 0;
        memcpy(&bits, metric + i, sizeof bits);
        farthest = bits - bounds[0] > farthest ? bits - bounds[0] : farthest;
    }
    return farthest > bounds[1] - bounds[0];
}

TILE_INLINE void lanes_add_product(lane_sums *sums, tile a, tile b) {
    EACH_PACK(j) { sums->at[j % LANE_PACKS] += a.at[j] * b.at[j]; }
}

/* It overwrites the lanes. */
TILE_INLINE double total_of_lanes(double lanes[LANES]) {
    _Pragma("GCC unroll 4") for (size_t half = LANES / 2; half > 0; half /= 2) {
        EACH_SUM(k, half) { lanes[k] += lanes[k + half]; }
    }
    return lanes[0];
}

TILE_INLINE double lane_total(const lane_sums *sums) {
    real narrow[LANES];
    double lanes[LANES];
    memcpy(narrow, sums, sizeof narrow);
    for (size_t k = 0; k < LANES; k++) {
        lanes[k] = narrow[k];
    }
    return total_of_lanes(lanes);
}

TILE_INLINE void lanes_total(const lane_sums *sums, size_t count, double *totals) {
    for (size_t i = 0; i < count; i++) {
        totals[i] = lane_total(&sums[i]);
    }
}

#endif
