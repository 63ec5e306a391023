/* Lays out the store's products as plugins see them. */
#include "engine/store.h"

#include <math.h>

typedef struct {
    double *ss, *sy, *yy, *sg, *yg, *ends;
} pair_arrays;

static pair_arrays arrays_of(const pair_store *store, bool weighted) {
    const size_t count = store->count;
    double *ss = store->published[weighted].numbers;
    double *sg = ss + 3 * count * count;
    return (pair_arrays){ss, ss + count * count, ss + 2 * count * count,
                         sg, sg + count,         sg + 2 * count};
}

static void publish_ends(const pair_store *store, double *numbers) {
    const size_t count = store->count;
    for (size_t i = 0; i < count; i++) {
        const step_ends ends = store->ends[store->order[i]];
        numbers[i] = ends.f;
        numbers[count + i] = ends.f_new;
        numbers[2 * count + i] = ends.slope;
        numbers[3 * count + i] = ends.slope_new;
    }
}

static const double *list_weights(const pair_store *store, bool weighted) {
    for (size_t i = 0; i < store->count; i++) {
        store->scratch[i] = weighted ? *store_weight(store, i) : 1;
    }
    return store->scratch;
}

/* All products among that many of the newest pairs. */
static void publish_block(const pair_store *store, const pair_arrays *to, const double *weights,
                          size_t pairs) {
    const size_t count = store->count;
    const size_t *s = store->column_vectors;
    const size_t *y = s + count;
    for (size_t i = 0; i < pairs; i++) {
        const double *of_s = store_gram_row(store, s[i]);
        const double *of_y = store_gram_row(store, y[i]);
        for (size_t j = 0; j < pairs; j++) {
            to->ss[i * count + j] = of_s[s[j]];
            to->sy[i * count + j] = of_s[y[j]] * weights[j];
            to->yy[i * count + j] = of_y[y[j]] * (weights[i] * weights[j]);
        }
    }
}

/* The lower triangle of sy, or only its diagonal. */
static void publish_sy(const pair_store *store, double *sy, const double *weights, bool triangle) {
    const size_t count = store->count;
    const size_t *y = store->column_vectors + count;
    for (size_t i = 0; i < count; i++) {
        const double *of_s = store_gram_row(store, store->column_vectors[i]);
        for (size_t j = triangle ? 0 : i; j <= i; j++) {
            sy[i * count + j] = of_s[y[j]] * weights[j];
        }
    }
}

/* What a lean store does not keep is NaN, so that a plugin which reads it fails openly. Those
 * entries move only when the count changes. */
static void publish_lean(pair_store *store, const pair_arrays *to, const double *weights,
                         bool weighted) {
    const size_t count = store->count;
    if (store->published[weighted].count != count) {
        store->published[weighted].count = count;
        for (double *entry = to->ss; entry < to->ends; entry++) {
            *entry = NAN;
        }
    }
    publish_sy(store, to->sy, weights, weighted);
    if (!weighted) {
        publish_block(store, to, weights, count < 2 ? count : 2);
    }
}

void store_publish(pair_store *store, bool weighted) {
    const size_t count = store->count;
    const size_t *vectors = store->column_vectors;
    const double *weights = list_weights(store, weighted);
    const double *of_g = store_gram_row(store, vectors[2 * count]);
    const pair_arrays to = arrays_of(store, weighted);
    if (store->lean.is_on) {
        publish_lean(store, &to, weights, weighted);
    } else {
        publish_block(store, &to, weights, count);
        for (size_t i = 0; i < count; i++) {
            to.yg[i] = of_g[vectors[count + i]] * weights[i];
        }
    }
    for (size_t i = 0; i < count; i++) {
        to.sg[i] = of_g[vectors[i]];
    }
    publish_ends(store, to.ends);
    const double gg = store->lean.is_on && count > 0 ? NAN : of_g[vectors[2 * count]];
    store->pairs = (secant_pairs){sizeof(secant_pairs),
                                  count,
                                  to.ss,
                                  to.sy,
                                  to.yy,
                                  to.sg,
                                  to.yg,
                                  gg,
                                  to.ends,
                                  to.ends + count,
                                  to.ends + 2 * count,
                                  to.ends + 3 * count};
}

void store_publish_squares(pair_store *store) {
    const size_t count = store->count;
    const pair_arrays to = arrays_of(store, true);
    for (size_t i = 0; i < count && i < store->lean.reach; i++) {
        const double weight = *store_weight(store, i);
        to.yy[i * (count + 1)] = store_product(store, count + i, count + i) * (weight * weight);
    }
    if (count > 0) {
        to.ss[0] = store_product(store, 0, 0);
    }
}
