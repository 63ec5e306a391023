/* A pack is one register of `real`, which is float if KERNEL_SINGLE is defined. All that depends on
 * the instruction set or on that precision is here. */
#ifndef SECANT_SPACE_PACK_H
#define SECANT_SPACE_PACK_H

#include "space/internal.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

#if defined(__AVX512F__)
#define PACK_BYTES 64
#define STREAM _mm512_stream_pd
#define WIDEN(from) _mm512_cvtps_pd(_mm256_load_ps(from))
#define NARROW(low, high)                                                                          \
    _mm512_insertf64x4(_mm512_castpd256_pd512((__m256d)_mm512_cvtpd_ps(low)),                      \
                       (__m256d)_mm512_cvtpd_ps(high), 1)
#elif defined(__AVX2__)
#define PACK_BYTES 32
#define STREAM _mm256_stream_pd
#define WIDEN(from) _mm256_cvtps_pd(_mm_load_ps(from))
#define NARROW(low, high) _mm256_set_m128(_mm256_cvtpd_ps(high), _mm256_cvtpd_ps(low))
#else
#define PACK_BYTES 16
#define WIDEN(from) ((wide_pack){(from)[0], (from)[1]})
#define NARROW(low, high)                                                                          \
    ((pack){(float)(low)[0], (float)(low)[1], (float)(high)[0], (float)(high)[1]})
#ifdef __x86_64__
#define STREAM _mm_stream_pd
#else
#define STREAM(to, value) (*(wide_pack *)(to) = (value))
#endif
#endif

#define TILE_INLINE static inline __attribute__((always_inline))

#ifdef KERNEL_SINGLE
typedef float real;
typedef int32_t real_bits;
#define ALL_BUT_SIGN INT32_MAX
#else
typedef double real;
typedef int64_t real_bits;
#define ALL_BUT_SIGN INT64_MAX
#endif

typedef real pack __attribute__((vector_size(PACK_BYTES), may_alias));
typedef double wide_pack __attribute__((vector_size(PACK_BYTES), may_alias));

/* A pack's entries fill WIDE_PACKS registers of doubles. */
enum {
    PACK_WIDTH = PACK_BYTES / sizeof(real),
    WIDE_WIDTH = PACK_BYTES / sizeof(double),
    WIDE_PACKS = PACK_WIDTH / WIDE_WIDTH
};

/* A stored vector is a power of two, its unit, times its entries. In double precision that is 1. */
#ifdef KERNEL_SINGLE
TILE_INLINE pack pack_of_floats(const float *from) { return *(const pack *)from; }

TILE_INLINE wide_pack in_unit(wide_pack value, double inverse_unit) { return value * inverse_unit; }

TILE_INLINE pack pack_of_doubles(const wide_pack *from) { return (pack)NARROW(from[0], from[1]); }

TILE_INLINE wide_pack wide_of_reals(const real *from, double unit) { return unit * WIDEN(from); }
#else
TILE_INLINE pack pack_of_floats(const float *from) { return WIDEN(from); }

TILE_INLINE wide_pack in_unit(wide_pack value, double inverse_unit) {
    (void)inverse_unit;
    return value;
}

TILE_INLINE pack pack_of_doubles(const wide_pack *from) { return *from; }

TILE_INLINE wide_pack wide_of_reals(const real *from, double unit) {
    (void)unit;
    return *(const wide_pack *)from;
}
#endif

TILE_INLINE pack pack_abs(pack a) {
    typedef real_bits bits __attribute__((vector_size(PACK_BYTES)));
    return (pack)((bits)a & ALL_BUT_SIGN);
}

/* A byte for each entry, from the low end up, which is 1 if its sign bit is set. */
TILE_INLINE uint64_t bytes_of_signs(wide_pack value) {
#if PACK_BYTES == 32
    return (uint32_t)_mm256_movemask_pd(value) * 0x204081U & 0x01010101U;
#elif PACK_BYTES == 64
    const __mmask8 signs = _mm512_cmplt_epi64_mask((__m512i)value, _mm512_setzero_si512());
    return (uint64_t)_mm_cvtsi128_si64(_mm512_cvtepi64_epi8(_mm512_maskz_set1_epi64(signs, 1)));
#else
    uint64_t bytes = 0;
    for (size_t k = 0; k < WIDE_WIDTH; k++) {
        bytes |= (uint64_t)(__builtin_signbit(value[k]) != 0) << 8 * k;
    }
    return bytes;
#endif
}

/* Stops the compiler from loading a pack again for each of its uses. */
#ifdef __x86_64__
#define KEEP_IN_REGISTER(value) __asm__("" : "+v"(value))
#else
#define KEEP_IN_REGISTER(value) (void)(value)
#endif

/* A far vector is written past the caches. */
TILE_INLINE void wide_store(double *to, wide_pack value, bool far) {
    if (far) {
        STREAM(to, value);
    } else {
        *(wide_pack *)to = value;
    }
}

/* Makes such stores visible to other threads. */
TILE_INLINE void stores_done(bool far) {
#ifdef __x86_64__
    if (far) {
        _mm_sfence();
    }
#else
    (void)far;
#endif
}

/* Entries far below a vector's norm underflow in single precision, which some processors take a
 * hundred cycles over unless it gives 0. The first returns what the second takes. */
#if defined(KERNEL_SINGLE) && defined(__x86_64__)
TILE_INLINE unsigned flush_underflow(void) {
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON);
    return mode;
}

TILE_INLINE void restore_underflow(unsigned mode) { _mm_setcsr(mode); }
#else
TILE_INLINE unsigned flush_underflow(void) { return 0; }
TILE_INLINE void restore_underflow(unsigned mode) { (void)mode; }
#endif

#endif
