/* The products that the model is decomposed with. With bounds, its matrix is built from whole
 * pairs, and then decomposed over the free variables alone. */
#include "history/private.h"
#include "linalg/small.h"

static void apply_weights(const history *self, double *rows) {
    const size_t width = 2 * self->count + 2;
    for (size_t age = 0; age < self->count; age++) {
        const size_t y = self->count + age;
        for (size_t c = 0; c < width; c++) {
            rows[y * width + c] *= self->weights[age];
            rows[c * width + y] *= self->weights[age];
        }
    }
}

/* It takes the room of the rules' view, which is not in use while a step is made. */
static subspace *lay_out(history *self, gram_matrix found) {
    const size_t k = self->count;
    const size_t width = 2 * k + 2;
    pairs_view *room = &self->views[0];
    double *ss = room->numbers;
    room->laid_out = 0;
    room->blank_count = SIZE_MAX;
    apply_weights(self, found.rows);
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < k; j++) {
            ss[i * k + j] = found.rows[i * width + j];
            ss[(k + i) * k + j] = found.rows[i * width + k + j];
            ss[(2 * k + i) * k + j] = found.rows[(k + i) * width + k + j];
        }
    }
    const double *with_g = found.rows + 2 * k * width;
    self->free = (subspace){found.free_count, *view_arrays(room), with_g + width, found.rows};
    self->free.pairs.sg = with_g;
    self->free.pairs.yg = with_g + k;
    self->free.pairs.gg = with_g[2 * k];
    return &self->free;
}

subspace *history_subspace(history *self, const secant_pairs **whole) {
    const gram_matrix found = space_gram_of_iterate(self->space, self->pairs_are_free);
    *whole = self->covers == COVER_ALL && !(found.rows && self->pairs_are_free)
                 ? view_all(&self->views[1])
                 : &self->free.pairs;
    if (found.rows) {
        return lay_out(self, found);
    }
    self->free.free_count = found.free_count;
    self->free.pairs = **whole;
    return &self->free;
}

subspace *history_subspace_of_trial(history *self) {
    return lay_out(self, space_gram_of_trial(self->space));
}

void subspace_shift_gradient(subspace *on, const double *coefficients) {
    const size_t span = 2 * on->pairs.count;
    const size_t width = span + 2;
    double *with_g = on->rows + span * width;
    for (size_t c = 0; c < span; c++) {
        const double change = small_dot(span, on->rows + c * width, coefficients);
        on->pairs.gg += coefficients[c] * (2 * with_g[c] + change);
        with_g[c] += change;
    }
}
