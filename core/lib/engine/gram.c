/* Measures all products of V's columns afresh, in as few passes as their sums allow. */
#include "engine/store.h"

double *store_measure_gram(pair_store *store, const uint8_t *held, bool with_step) {
    double *gram = store->measured;
    const size_t width = 2 * store->count + 2;
    const size_t columns = with_step ? width : width - 1;
    for (gram_job job = {store_basis(store), 0, 0, held}; job.last < columns;
         job.first = job.last) {
        size_t sums = 0;
        while (job.last < columns && sums + job.last < KERNEL_MAX_SUMS) {
            sums += ++job.last;
        }
        pass_run(&store->plan, store->plan.kernels->gram, &job, sums, store->scratch);
        const double *next = store->scratch;
        for (size_t c = job.first; c < job.last; c++) {
            for (size_t other = 0; other <= c; other++) {
                gram[c * width + other] = gram[other * width + c] = *next++;
            }
        }
    }
    return gram;
}

void store_measure_all(pair_store *store) {
    const double *gram = store_measure_gram(store, NULL, false);
    for (size_t c = 0; c <= 2 * store->count; c++) {
        for (size_t other = 0; other <= c; other++) {
            store_set_product(store, c, other, gram[c * (2 * store->count + 2) + other]);
        }
    }
}
