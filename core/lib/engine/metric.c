/* Lets a plugin change the metric, and redoes the products that depend on it. */
#include "engine/store.h"

#include <string.h>

typedef struct {
    rescale_job job;
    gram_job held; /* with no columns, unless this pass also measures the held variables */
    const kernel_set *kernels;
    size_t n, sums; /* the job's; the piece's follows them, and then those of `held` */
    secant_piece piece;
    void *user;
} rewrite_job;

/* Each segment is rescaled while the piece has left it in the cache. */
static void rewrite_segment(const void *work, size_t begin, size_t end, double *sums) {
    const rewrite_job *rewrite = work;
    const size_t count = (end < rewrite->n ? end : rewrite->n) - begin;
    sums[rewrite->sums] =
        rewrite->piece ? rewrite->piece(rewrite->user, begin, count, rewrite->job.basis.metric) : 0;
    rewrite->kernels->rescale(&rewrite->job, begin, end, sums);
    if (rewrite->held.last > 0) {
        rewrite->kernels->held_gram(&rewrite->held, begin, end, sums + rewrite->sums + 1);
    }
}

/* Takes as many columns from job->first as one pass can sum, and adds their products to the list
 * that ends at *end. Returns the sums after the products. */
static const double *rescale_some(pair_store *store, rewrite_job *rewrite, double **end) {
    rescale_job *job = &rewrite->job;
    rewrite->sums = 1;
    for (job->last = job->first; job->last <= 2 * store->count; job->last++) {
        const size_t row = job->last + 1 - first_of_kind(store->count, job->last);
        if (rewrite->sums + row >= KERNEL_MAX_SUMS) {
            break;
        }
        rewrite->sums += row;
    }
    if (rewrite->sums + 1 + gram_sums(&rewrite->held) > KERNEL_MAX_SUMS) {
        rewrite->held.last = 0;
    }
    pass_run(&store->plan, rewrite_segment, rewrite, rewrite->sums + 1 + gram_sums(&rewrite->held),
             store->scratch);
    const size_t products = rewrite->sums - 1;
    *end = mempcpy(*end, store->scratch, products * sizeof **end);
    return store->scratch + products;
}

/* Returns the sums after the products. */
static const double *take_products(pair_store *store, const double *next) {
    for (size_t c = 0; c <= 2 * store->count; c++) {
        for (size_t other = first_of_kind(store->count, c); other <= c; other++) {
            store_set_product(store, c, other, *next++);
        }
    }
    return next;
}

/* One reduction takes the products, the piece's sum, and then the held variables' products. */
bool store_rewrite_metric(pair_store *store, secant_piece piece, void *user, double *sum) {
    const size_t held_columns = store_has_face(store) ? 2 * store->count : 0;
    const kernel_set *kernels = store->plan.kernels;
    rewrite_job rewrite = {{store_basis(store), 0, 0},
                           {store_basis(store), 0, held_columns, store->box.held},
                           kernels,
                           store->n,
                           0,
                           piece,
                           user};
    double *end = store->triangles;
    const double *rest = rescale_some(store, &rewrite, &end);
    const bool in_range = rest[0] == 0;
    *sum = rest[1];
    rewrite.piece = NULL;
    while ((rewrite.job.first = rewrite.job.last) <= 2 * store->count) {
        rescale_some(store, &rewrite, &end);
    }
    if (rewrite.held.last > 0) {
        end = mempcpy(end, rest + 2, gram_sums(&rewrite.held) * sizeof *end);
    } else {
        end += store_sum_gram(store, kernels->held_gram, store->box.held, held_columns, end);
    }
    team_add(store->team, sum, 1);
    team_sum(store->team, store->triangles, (size_t)(end - store->triangles));
    store_take_gram(store, held_columns, take_products(store, store->triangles));
    store->box.held_are_measured = held_columns > 0;
    store->lean.has_r = false;
    return in_range;
}
