/* Compiled once for each instruction set, which KERNEL_SET and KERNEL_NAME name. */
#include "space/kernels/box_loops.h"
#include "space/kernels/gram_loops.h"
#include "space/kernels/trial_loops.h"

static double squared_norm(size_t n, const double *v) {
    lane_sums sums = {0};
    size_t i = 0;
    for (; i + KERNEL_TILE <= n; i += KERNEL_TILE) {
        tile part;
        EACH_PACK(j) { memcpy(&part.at[j], v + i + j * PACK_WIDTH, sizeof(pack)); }
        lanes_add_product(&sums, part, part);
    }
    if (i < n) {
        tile tail = {0};
        memcpy(&tail, v + i, (n - i) * sizeof *v);
        lanes_add_product(&sums, tail, tail);
    }
    double total = 0;
    lanes_total(&sums, 1, &total);
    return total;
}

extern const struct two_loop_kernels DOUBLE_KERNELS, SINGLE_KERNELS;

const kernel_set KERNEL_SET = {.name = KERNEL_NAME,
                               .step = step,
                               .place = place,
                               .bind = bind,
                               .pair = pair,
                               .gram = gram,
                               .fixed_gram = fixed_gram,
                               .products = products,
                               .squared_norm = squared_norm,
                               .by_precision = {&DOUBLE_KERNELS, &SINGLE_KERNELS}};
