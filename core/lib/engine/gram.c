/* Measures all products of V's columns afresh, in as few passes as their sums allow. */
#include "engine/store.h"

void store_take_gram(pair_store *store, const gram_job *job, const double *sums) {
    const size_t width = 2 * store->count + 2;
    for (size_t c = job->first; c < job->last; c++) {
        for (size_t other = 0; other <= c; other++) {
            store->measured[c * width + other] = store->measured[other * width + c] =
                *sums++ * *store_unit(store, c) * *store_unit(store, other);
        }
    }
}

void store_measure_gram(pair_store *store, kernel loop, const uint8_t *held, size_t columns) {
    for (gram_job job = {store_basis(store), 0, 0, held}; job.last < columns;
         job.first = job.last) {
        while (job.last < columns && gram_sums(&job) + job.last < KERNEL_MAX_SUMS) {
            job.last++;
        }
        pass_run(&store->plan, loop, &job, gram_sums(&job), store->scratch);
        store_take_gram(store, &job, store->scratch);
    }
}

void store_measure_whole(pair_store *store) {
    const kernel_set *kernels = store->plan.kernels;
    store_measure_gram(store, store->single ? kernels->single_gram : kernels->gram, NULL,
                       2 * store->count + 1);
}

void store_measure_all(pair_store *store) {
    const size_t width = 2 * store->count + 2;
    store_measure_whole(store);
    for (size_t c = 0; c <= 2 * store->count; c++) {
        for (size_t other = 0; other <= c; other++) {
            store_set_product(store, c, other, store->measured[c * width + other]);
        }
    }
}
