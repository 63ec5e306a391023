#include "space/kernels/kernels.h"

extern const kernel_set kernels_avx512, kernels_avx2, kernels_portable;

const kernel_set *kernels_available(size_t index) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && index-- == 0) {
        return &kernels_avx512;
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && index-- == 0) {
        return &kernels_avx2;
    }
#endif
    return index == 0 ? &kernels_portable : NULL;
}
