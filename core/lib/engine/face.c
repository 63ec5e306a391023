#include "engine/face.h"

#include "engine/rounding.h"
#include "linalg/small.h"

#include <string.h>

static void apply_weights(const pair_store *store, double *gram, size_t width) {
    for (size_t age = 0; age < store->count; age++) {
        const size_t y = store->count + age;
        for (size_t c = 0; c < width; c++) {
            gram[y * width + c] *= *store_weight(store, age);
            gram[c * width + y] *= *store_weight(store, age);
        }
    }
}

static face publish(pair_store *store, size_t held_count) {
    const size_t k = store->count;
    const size_t width = 2 * k + 2;
    double *gram = store->measured;
    double *ss = store->face_numbers;
    double *sy = ss + k * k;
    double *yy = sy + k * k;
    apply_weights(store, gram, width);
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < k; j++) {
            ss[i * k + j] = gram[i * width + j];
            sy[i * k + j] = gram[i * width + k + j];
            yy[i * k + j] = gram[(k + i) * width + k + j];
        }
    }
    const double *with_g = gram + 2 * k * width;
    return (face){store->whole_n - held_count,
                  {sizeof(secant_pairs), k, ss, sy, yy, with_g, with_g + k, .gg = with_g[2 * k]},
                  with_g + width};
}

/* Turns the products of [S Y] over the held variables into those of V over the others. Returns
 * false if so much cancels that they must be measured instead. */
static bool subtract_from_whole(pair_store *store) {
    const size_t span = 2 * store->count;
    bool is_accurate = true;
    for (size_t c = 0; c <= span; c++) {
        double *row = store->measured + c * (span + 2);
        for (size_t other = 0; other <= span; other++) {
            row[other] =
                store_product(store, c, other) - (c < span && other < span ? row[other] : 0);
        }
        is_accurate &= row[c] >= LEAST_FACE_SHARE * store_product(store, c, c);
    }
    return is_accurate;
}

face face_of_iterate(pair_store *store) {
    box_store *in = &store->box;
    const kernel_set *kernels = store->plan.kernels;
    if (!store_has_face(store)) {
        return (face){store->whole_n - in->held_count, store->pairs, NULL};
    }
    if (!in->held_are_measured) {
        store_measure_gram(store, kernels->held_gram, in->held, 2 * store->count);
    }
    in->held_are_measured = false;
    if (!subtract_from_whole(store)) {
        store_measure_gram(store, kernels->gram, in->held, 2 * store->count + 1);
    }
    return publish(store, in->held_count);
}

face face_of_lean_store(pair_store *store) {
    store_measure_whole(store);
    face whole = publish(store, 0);
    whole.pairs.f = store->pairs.f;
    whole.pairs.f_new = store->pairs.f_new;
    whole.pairs.slope = store->pairs.slope;
    whole.pairs.slope_new = store->pairs.slope_new;
    return whole;
}

face face_of_step(pair_store *store, size_t stopped) {
    store_measure_gram(store, store->plan.kernels->gram, store->box.held_trial,
                       2 * store->count + 2);
    return publish(store, store->box.held_count + stopped);
}

void face_confine_y(pair_store *store, bool moved) {
    const uint8_t *held = moved ? store->box.held_trial : store->box.held;
    if (!held || !team_any(store->team, memchr(held, 1, store->n))) {
        return;
    }
    double *y = store_vector(store, store->column_vectors[store->count]);
    for (size_t i = 0; i < store->n; i++) {
        y[i] = held[i] ? 0 : y[i];
    }
    store_measure_all(store);
}

void face_shift_gradient(pair_store *store, face *on, const double *coefficients) {
    const size_t span = 2 * store->count;
    const size_t width = span + 2;
    double *with_g = store->measured + span * width;
    for (size_t c = 0; c < span; c++) {
        const double change = small_dot(span, store->measured + c * width, coefficients);
        on->pairs.gg += coefficients[c] * (2 * with_g[c] + change);
        with_g[c] += change;
    }
}
