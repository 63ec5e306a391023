/* The loop is compiled for each instruction set. The sum has a lane for each entry of a tile,
 * whatever its width. */
#include "move.h"

#include <math.h>
#include <string.h>

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* weight·v[i]², in the precision of v. */
ALWAYS_INLINE float weighted_square(double weight, const void *v, size_t i, bool single) {
    if (single) {
        return (float)weight * ((const float *)v)[i] * ((const float *)v)[i];
    }
    return (float)(weight * ((const double *)v)[i] * ((const double *)v)[i]);
}

/* The divider bounds the loop, so r and t share one division. This factor keeps the product of
 * their denominators, which is from 1e-20 to about 1e49, within the range of floats. */
static const float SMALL = 0x1p-48F;

/* D is only a choice of variables, so single precision costs no accuracy. */
ALWAYS_INLINE void move_tile(diagonal_move move, float *restrict metric, size_t i,
                             float *restrict lanes, bool single) {
    const float most = move.most;
    const float least = (float)move.least_ratio;
    const float most_ratio = (float)move.most_ratio;
    const float dominant = (float)move.dominant;
    const float shrink = (float)move.shrink;
    const float gain = (float)move.gain;
    for (size_t j = 0; j < TILE; j++) {
        const float d = metric[j];
        const float above = d + weighted_square(move.of_y, move.y, i + j, single);
        const float below = d * (1 + weighted_square(move.of_s, move.s, i + j, single) * d);
        const float sum = gain * SMALL * d + SMALL;
        const float inverse = 1 / (below * sum);
        const float wanted = sqrtf(above * (sum * inverse));
        const float limit = above > dominant * d ? wanted : most_ratio;
        const float ratio = limit < wanted ? limit : wanted;
        const float offset = (gain * d - 1) * SMALL * (below * inverse);
        lanes[j] += offset;
        const float next = gain * d * (ratio > least ? ratio : least) * (1 - shrink * offset);
        const float capped = next < most ? next : most;
        metric[j] = capped > 1 / most ? capped : 1 / most;
    }
}

/* The last entries, which fill no tile. */
ALWAYS_INLINE void move_rest(diagonal_move move, size_t first, size_t count, float *d, float *lanes,
                             bool single) {
    const size_t size = single ? sizeof(float) : sizeof(double);
    union {
        float narrow[TILE];
        double wide[TILE];
    } s = {.wide = {0}}, y = s;
    move.s = memcpy(&s, (const char *)move.s + first * size, count * size);
    move.y = memcpy(&y, (const char *)move.y + first * size, count * size);
    memcpy(move.tail, d + first, count * sizeof *d);
    move_tile(move, move.tail, 0, lanes, single);
    memcpy(d + first, move.tail, count * sizeof *d);
}

ALWAYS_INLINE double move_in(const diagonal_move *given, size_t first, size_t count, float *d,
                             bool single) {
    const diagonal_move move = *given;
    const size_t rest = count % TILE;
    const size_t end = first + count - rest;
    _Alignas(64) float lane[TILE] = {0};
    for (size_t i = first; i < end; i += TILE) {
        move_tile(move, d + i, i, lane, single);
    }
    if (rest > 0) {
        move_rest(move, end, rest, d, lane, single);
    }
#pragma GCC unroll 5
    for (size_t half = TILE / 2; half > 0; half /= 2) {
        for (size_t j = 0; j < half; j++) {
            lane[j] += lane[j + half];
        }
    }
    return lane[0];
}

ALWAYS_INLINE double move_tiles(const diagonal_move *move, size_t first, size_t count, float *d) {
    return move->single ? move_in(move, first, count, d, true)
                        : move_in(move, first, count, d, false);
}

static double move_portably(void *move, size_t first, size_t count, float *d) {
    return move_tiles(move, first, count, d);
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) static double move_avx2(void *move, size_t first, size_t count,
                                                            float *d) {
    return move_tiles(move, first, count, d);
}

__attribute__((target("avx512f,fma"))) static double move_avx512(void *move, size_t first,
                                                                 size_t count, float *d) {
    return move_tiles(move, first, count, d);
}
#endif

secant_piece move_piece(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f")) {
        return move_avx512;
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return move_avx2;
    }
#endif
    return move_portably;
}
