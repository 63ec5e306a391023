#include "elementary.h"

#include <string.h>

#ifdef CUTEST_MVEC_PREFIX
enum { LANES = CUTEST_LANES };
typedef double lanes __attribute__((vector_size(LANES * sizeof(double))));
#define LANEWISE(function) JOIN(CUTEST_MVEC_PREFIX, function)
lanes LANEWISE(sin)(lanes), LANEWISE(exp)(lanes), LANEWISE(log)(lanes), LANEWISE(cbrt)(lanes);
#else
enum { LANES = 1 };
typedef double lanes;
#define LANEWISE(function) function
#endif

/* The tail takes the vector routine too, so that a value does not depend on its position. */
INLINE void map_array(lanes (*function)(lanes), size_t count, const double *in, double *out) {
    lanes value;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        memcpy(&value, in + i, sizeof value);
        value = function(value);
        memcpy(out + i, &value, sizeof value);
    }
    if (i < count) {
        double tail[LANES];
        for (size_t k = 0; k < LANES; k++) {
            tail[k] = in[i + k < count ? i + k : i];
        }
        memcpy(&value, tail, sizeof value);
        value = function(value);
        memcpy(out + i, &value, (count - i) * sizeof(double));
    }
}

void exp_in_place(size_t count, double *x) { map_array(LANEWISE(exp), count, x, x); }

void log_in_place(size_t count, double *x) { map_array(LANEWISE(log), count, x, x); }

void cbrt_array(size_t count, const double *x, double *root) {
    map_array(LANEWISE(cbrt), count, x, root);
}

/* Adding this rounds to an integer, which the sum's lowest bits then hold. */
static const double rounder = 0x1.8p52, two_over_pi = 0x1.45f306dc9c883p-1;

/* r = angle − kπ/2 for the nearest k, with π/2 in three parts. False if an angle is too large for
 * that, or is not finite. */
static bool reduce_angles(size_t count, const double *angle, double *r) {
    double too_large = 0;
    SIMD_SUM(too_large) for (size_t i = 0; i < count; i++) {
        double k = fma(angle[i], two_over_pi, rounder) - rounder;
        r[i] = fma(k, -0x1.921fb54442d18p+0, angle[i]);
        r[i] = fma(k, -0x1.1a62633145c07p-54, r[i]);
        r[i] = fma(k, 0x1.f1976b7ed8fbcp-110, r[i]);
        too_large += fabs(angle[i]) < 0x1p48 ? 0 : 1;
    }
    return too_large == 0;
}

/* From sin r, where |r| is about π/4 at most, so that √(1 − sin²r) loses nothing. */
static void restore_quadrants(size_t count, const double *angle, double *sine, double *cosine) {
    SIMD for (size_t i = 0; i < count; i++) {
        double shifted = fma(angle[i], two_over_pi, rounder);
        uint64_t k;
        memcpy(&k, &shifted, sizeof k);
        double s = sine[i], c = sqrt(fma(-s, s, 1));
        double turned_sine = k & 1 ? c : s, turned_cosine = k & 1 ? -s : c;
        sine[i] = k & 2 ? -turned_sine : turned_sine;
        cosine[i] = k & 2 ? -turned_cosine : turned_cosine;
    }
}

/* libmvec would reduce each angle twice, and is 60 times slower beyond about 1e7, where the
 * iterates of several problems go. So it only gets reduced angles. */
void sincos_array(size_t count, const double *angle, double *sine, double *cosine) {
    for (size_t first = 0; first < count; first += BLOCK) {
        size_t length = block_length(first, count);
        if (LANES > 1 && reduce_angles(length, angle + first, sine + first)) {
            map_array(LANEWISE(sin), length, sine + first, sine + first);
            restore_quadrants(length, angle + first, sine + first, cosine + first);
            continue;
        }
        for (size_t i = first; i < first + length; i++) {
            const double each = angle[i]; /* compilers join the two calls */
            sine[i] = sin(each);
            cosine[i] = cos(each);
        }
    }
}
