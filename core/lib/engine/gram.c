/* Measures all products of V's columns afresh, in as few passes as their sums allow. */
#include "engine/store.h"

void store_take_gram(pair_store *store, size_t columns, const double *sums) {
    const size_t width = 2 * store->count + 2;
    for (size_t c = 0; c < columns; c++) {
        for (size_t other = 0; other <= c; other++) {
            store->measured[c * width + other] = store->measured[other * width + c] =
                *sums++ * *store_unit(store, c) * *store_unit(store, other);
        }
    }
}

size_t store_sum_gram(pair_store *store, kernel loop, const uint8_t *held, size_t columns,
                      double *sums) {
    size_t count = 0;
    for (gram_job job = {store_basis(store), 0, 0, held}; job.last < columns;
         job.first = job.last) {
        while (job.last < columns && gram_sums(&job) + job.last < KERNEL_MAX_SUMS) {
            job.last++;
        }
        pass_run(&store->plan, loop, &job, gram_sums(&job), sums + count);
        count += gram_sums(&job);
    }
    return count;
}

void store_measure_gram(pair_store *store, kernel loop, const uint8_t *held, size_t columns) {
    double *sums = store->triangles;
    team_sum(store->team, sums, store_sum_gram(store, loop, held, columns, sums));
    store_take_gram(store, columns, sums);
}

size_t store_sum_whole(pair_store *store) {
    const kernel_set *kernels = store->plan.kernels;
    return store_sum_gram(store, store->single ? kernels->single_gram : kernels->gram, NULL,
                          2 * store->count + 1, store->triangles);
}

void store_measure_whole(pair_store *store) {
    if (!store->lean.has_gram) {
        team_sum(store->team, store->triangles, store_sum_whole(store));
    }
    store->lean.has_gram = false;
    store_take_gram(store, 2 * store->count + 1, store->triangles);
}

/* Beside the products with V, a reduction has a pass's own sums, f, and what the stopping rules ask
 * of a trial. A lean store seldom needs a whole triangle; the others do in most iterations, if they
 * have a metric or a box. */
bool store_size_reductions(const pair_store *store) {
    enum { OWN_SUMS = 20 };
    const size_t m = store->slots - 1;
    const size_t row = (store->lean.is_on ? 2 : 4) * m + OWN_SUMS;
    const size_t whole = (m + 1) * (2 * m + 3);
    const size_t rescaled = store->metric ? (m + 1) * (m + 1) : 0;
    if (store->lean.is_on) {
        return team_set_lengths(store->team, row, row + whole);
    }
    const size_t length = row + rescaled + (store->box.g ? whole : 0);
    return team_set_lengths(store->team, length, length);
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
