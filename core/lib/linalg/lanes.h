/* Vectors for the loops on small matrices, which are compiled once for each instruction set.
 *
 * The ranks of a solve may be different processors, and must get the same bits. So no sum's order
 * may depend on LANES, and the build forbids fused multiply-adds. */
#ifndef SECANT_LINALG_LANES_H
#define SECANT_LINALG_LANES_H

#include "linalg/loops.h"

#ifdef LOOPS_AVX2
#define IN_SET(name) name##_avx2
enum { LANES = 4 };
#else
#define IN_SET(name) name##_portable
enum { LANES = 2 };
#endif

typedef double lanes __attribute__((vector_size(LANES * sizeof(double)), aligned(8), may_alias));

/* The numbers from `address` on, to read or to assign. */
#define LANES_AT(address) (*(lanes *)(address))

/* For a function whose constant arguments must unroll its loops, to keep its sums in registers. */
#define UNROLLED static inline __attribute__((always_inline))

#endif
