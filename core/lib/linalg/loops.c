#include "linalg/loops.h"

#include "linalg/small.h"

const small_loops *small_loops_available(size_t index) {
    static const small_loops portable = {cholesky_portable, multiply_portable, reduce_portable,
                                         reflect_portable};
#ifdef __x86_64__
    static const small_loops avx2 = {cholesky_avx2, multiply_avx2, reduce_avx2, reflect_avx2};
    if (__builtin_cpu_supports("avx2") && index-- == 0) {
        return &avx2;
    }
#endif
    return index == 0 ? &portable : NULL;
}

size_t small_cholesky(size_t k, double *a, double threshold, size_t *order) {
    return small_loops_available(0)->cholesky(k, a, threshold, order);
}
