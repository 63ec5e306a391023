/* Lays out the store's products as plugins see them. */
#include "engine/store.h"

/* ss, sy and yy, then sg and yg, and then the values at the steps' ends. */
static double *matrix_of(const pair_store *store, size_t index) {
    return store->pair_numbers + index * store->count * store->count;
}

static void publish_ends(pair_store *store, double *numbers) {
    const size_t count = store->count;
    for (size_t i = 0; i < count; i++) {
        const step_ends *ends = &store->ends[store->order[i]];
        numbers[i] = ends->f;
        numbers[count + i] = ends->f_new;
        numbers[2 * count + i] = ends->slope;
        numbers[3 * count + i] = ends->slope_new;
    }
    store->pairs.f = numbers;
    store->pairs.f_new = store->pairs.f + count;
    store->pairs.slope = store->pairs.f_new + count;
    store->pairs.slope_new = store->pairs.slope + count;
}

static const double *list_weights(const pair_store *store, bool weighted) {
    for (size_t i = 0; i < store->count; i++) {
        store->scratch[i] = weighted ? *store_weight(store, i) : 1;
    }
    return store->scratch;
}

static inline void publish_row(pair_store *store, const double *weights, size_t i, size_t length) {
    const size_t count = store->count;
    const size_t *s = store->column_vectors;
    const size_t *y = s + count;
    const double *of_s = store_gram_row(store, s[i]);
    const double *of_y = store_gram_row(store, y[i]);
    double *ss = matrix_of(store, 0) + i * count;
    double *sy = matrix_of(store, 1) + i * count;
    double *yy = matrix_of(store, 2) + i * count;
    for (size_t j = 0; j < length; j++) {
        ss[j] = of_s[s[j]];
        sy[j] = of_s[y[j]] * weights[j];
        yy[j] = of_y[y[j]] * (weights[i] * weights[j]);
    }
}

/* Of a lean store: the products of the two newest pairs, and the diagonals of sy and yy. */
static void publish_lean(pair_store *store, const double *weights) {
    const size_t count = store->count;
    const size_t block = count < 2 ? count : 2;
    double *sy = matrix_of(store, 1);
    double *yy = matrix_of(store, 2);
    for (size_t i = 0; i < block; i++) {
        publish_row(store, weights, i, block);
    }
    for (size_t i = block; i < count; i++) {
        const size_t y = store->column_vectors[count + i];
        const double *of_y = store_gram_row(store, y);
        sy[i * (count + 1)] = of_y[store->column_vectors[i]] * weights[i];
        yy[i * (count + 1)] = of_y[y] * (weights[i] * weights[i]);
    }
}

void store_publish(pair_store *store, bool weighted) {
    const size_t count = store->count;
    const size_t *vectors = store->column_vectors;
    const double *weights = list_weights(store, weighted);
    const double *of_g = store_gram_row(store, vectors[2 * count]);
    double *sg = matrix_of(store, 3);
    double *yg = sg + count;
    if (store->lean.is_on) {
        publish_lean(store, weights);
    }
    for (size_t i = 0; !store->lean.is_on && i < count; i++) {
        publish_row(store, weights, i, count);
    }
    for (size_t i = 0; i < count; i++) {
        sg[i] = of_g[vectors[i]];
        yg[i] = of_g[vectors[count + i]] * weights[i];
    }
    secant_pairs *pairs = &store->pairs;
    pairs->size = sizeof *pairs;
    pairs->count = count;
    pairs->ss = matrix_of(store, 0);
    pairs->sy = matrix_of(store, 1);
    pairs->yy = matrix_of(store, 2);
    pairs->sg = sg;
    pairs->yg = yg;
    pairs->gg = of_g[vectors[2 * count]];
    publish_ends(store, yg + count);
}

void store_publish_squares(pair_store *store) {
    const size_t count = store->count;
    double *yy = matrix_of(store, 2);
    for (size_t i = 0; i < count && i < store->lean.reach; i++) {
        const double weight = *store_weight(store, i);
        yy[i * (count + 1)] = store_product(store, count + i, count + i) * (weight * weight);
    }
    if (count > 0) {
        *matrix_of(store, 0) = store_product(store, 0, 0);
    }
}

void store_publish_triangle(pair_store *store) {
    const size_t count = store->count;
    const size_t *y = store->column_vectors + count;
    const double *weights = list_weights(store, true);
    for (size_t i = 1; i < count; i++) {
        const double *of_s = store_gram_row(store, store->column_vectors[i]);
        double *sy = matrix_of(store, 1) + i * count;
        for (size_t j = 0; j < i; j++) {
            sy[j] = of_s[y[j]] * weights[j];
        }
    }
}
