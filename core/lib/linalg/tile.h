/* A tile is KERNEL_TILE entries of a vector, held in registers of whatever width this file is
 * compiled for. Sums always run in eight lanes, so that the width does not change their order. */
#ifndef SECANT_LINALG_TILE_H
#define SECANT_LINALG_TILE_H

#include "linalg/kernels.h"

#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define PACK_WIDTH 8
#define PACK_STREAM _mm512_stream_pd
#elif defined(__AVX2__)
#define PACK_WIDTH 4
#define PACK_STREAM _mm256_stream_pd
#elif defined(__x86_64__)
#define PACK_WIDTH 2
#define PACK_STREAM _mm_stream_pd
#else
#define PACK_WIDTH 2
#define PACK_STREAM(to, value) (*(pack *)(to) = (value))
#endif

#define TILE_INLINE static inline __attribute__((always_inline))
#define EACH_PACK(j) _Pragma("GCC unroll 16") for (size_t j = 0; (j) < TILE_PACKS; (j)++)
#define EACH_LANE_PACK(j) _Pragma("GCC unroll 4") for (size_t j = 0; (j) < LANE_PACKS; (j)++)

enum {
    LANES = 8,
    TILE_PACKS = KERNEL_TILE / PACK_WIDTH,
    LANE_PACKS = LANES / PACK_WIDTH,
    PREFETCH_DISTANCE = 4 * KERNEL_TILE
};

typedef double pack __attribute__((vector_size(PACK_WIDTH * sizeof(double)), may_alias));

typedef struct {
    pack at[TILE_PACKS];
} tile;

typedef struct {
    pack at[LANE_PACKS];
} lane_sums;

TILE_INLINE tile tile_load(const double *from) {
    tile loaded;
    EACH_PACK(j) { loaded.at[j] = ((const pack *)from)[j]; }
    return loaded;
}

TILE_INLINE void tile_prefetch(const double *from, bool far) {
    for (size_t line = 0; far && line < KERNEL_TILE; line += LANES) {
        __builtin_prefetch(from + PREFETCH_DISTANCE + line);
    }
}

/* Loads a tile that this pass has not read yet. */
TILE_INLINE tile tile_fetch(const double *from, bool far) {
    tile_prefetch(from, far);
    return tile_load(from);
}

TILE_INLINE void tile_store(double *to, tile value, bool far) {
    EACH_PACK(j) {
        if (far) {
            PACK_STREAM(to + j * PACK_WIDTH, value.at[j]);
        } else {
            ((pack *)to)[j] = value.at[j];
        }
    }
}

/* Makes streamed stores visible to other threads. */
TILE_INLINE void tile_stores_done(bool far) {
#ifdef __x86_64__
    if (far) {
        _mm_sfence();
    }
#else
    (void)far;
#endif
}

/* a + weight·b */
TILE_INLINE tile tile_add(tile a, double weight, tile b) {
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

TILE_INLINE tile tile_abs(tile a) {
    typedef int64_t bits __attribute__((vector_size(sizeof(pack))));
    EACH_PACK(j) { a.at[j] = (pack)((bits)a.at[j] & INT64_MAX); }
    return a;
}

TILE_INLINE tile tile_widen(const float *from) {
    typedef float narrow __attribute__((vector_size(PACK_WIDTH * sizeof(float)), may_alias));
    tile wide;
    EACH_PACK(j) { wide.at[j] = __builtin_convertvector(((const narrow *)from)[j], pack); }
    return wide;
}

TILE_INLINE void lanes_add(lane_sums *sums, tile a) {
    EACH_PACK(j) { sums->at[j % LANE_PACKS] += a.at[j]; }
}

TILE_INLINE void lanes_add_product(lane_sums *sums, tile a, tile b) {
    EACH_PACK(j) { sums->at[j % LANE_PACKS] += a.at[j] * b.at[j]; }
}

TILE_INLINE void add_products(lane_sums *sums, tile v, const double *const *columns, size_t count,
                              size_t i) {
    for (size_t c = 0; c < count; c++) {
        lanes_add_product(&sums[c], v, tile_load(columns[c] + i));
    }
}

TILE_INLINE void lanes_total(const lane_sums *sums, size_t count, double *totals) {
    for (size_t i = 0; i < count; i++) {
        double lane[LANES];
        memcpy(lane, &sums[i], sizeof lane);
        totals[i] = ((lane[0] + lane[4]) + (lane[2] + lane[6])) +
                    ((lane[1] + lane[5]) + (lane[3] + lane[7]));
    }
}

#endif
