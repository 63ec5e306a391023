#include "engine/face.h"

#include "linalg/small.h"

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
    double *ss = store->box.pair_numbers;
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
    return (face){store->n - held_count,
                  {sizeof(secant_pairs), k, ss, sy, yy, with_g, with_g + k, .gg = with_g[2 * k]},
                  with_g + width};
}

face face_of_iterate(pair_store *store) {
    box_store *in = &store->box;
    if (!store_has_face(store)) {
        return (face){store->n - in->held_count, store->pairs, NULL};
    }
    if (!in->face_is_measured) {
        store_measure_gram(store, in->held, false);
    }
    in->face_is_measured = false;
    return publish(store, in->held_count);
}

face face_of_step(pair_store *store, size_t stopped) {
    store_measure_gram(store, store->box.held_trial, true);
    return publish(store, store->box.held_count + stopped);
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
