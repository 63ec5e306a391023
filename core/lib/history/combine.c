/* The pairs that rules make. If only the newest is replaced by a combination of V's columns, its
 * products are derived from those of its terms wherever these are current, so a rule should not ask
 * for one in which nearly everything cancels. Those of the others are measured. */
#include "history/private.h"
#include "space/requests.h"

enum { MOST_COLUMNS = 2 * SECANT_MAX_MEMORY + 3 };

/* Its first term is the column that it replaces. */
typedef struct {
    size_t count;
    size_t vectors[MOST_COLUMNS];
    double coefficients[MOST_COLUMNS];
} combination;

typedef struct {
    size_t a, b; /* the cache's vectors */
    double value;
} derived_product;

/* They are recorded only once all are known, since they take the places of those of the terms. */
typedef struct {
    const gram_cache *gram;
    size_t count;
    bool is_complete;
    derived_product products[2 * MOST_COLUMNS];
} derivation;

static void list_terms(const history *self, size_t target, const double *coefficients,
                       combination *sum) {
    sum->vectors[0] = self->columns[target];
    sum->coefficients[0] = coefficients[target];
    size_t count = 1;
    for (size_t c = 0; c <= 2 * self->count; c++) {
        if (coefficients[c] != 0 && c != target) {
            sum->vectors[count] = self->columns[c];
            sum->coefficients[count++] = coefficients[c];
        }
    }
    sum->count = count;
}

/* The combination's product with a vector, with its own term taken that many times. It clears
 * *known unless every product that it has used is current. */
static inline double times_vector(const gram_cache *gram, const combination *sum, size_t vector,
                                  double own_times, bool *known) {
    double product = own_times * sum->coefficients[0] * gram_last(gram, sum->vectors[0], vector);
    *known &= gram_is_current(gram, sum->vectors[0], vector);
    for (size_t t = 1; t < sum->count; t++) {
        product += sum->coefficients[t] * gram_last(gram, sum->vectors[t], vector);
        *known &= gram_is_current(gram, sum->vectors[t], vector);
    }
    return product;
}

static inline void note(derivation *found, size_t a, size_t b, double value, bool known) {
    found->products[found->count] = (derived_product){a, b, value};
    found->count += known;
    found->is_complete &= known;
}

static inline void derive_with_columns(derivation *restrict found, const combination *sum,
                                       const size_t *vectors, size_t count) {
    const gram_cache gram = *found->gram;
    for (size_t c = 0; c < count; c++) {
        bool known = true;
        const double product = times_vector(&gram, sum, vectors[c], 1, &known);
        note(found, sum->vectors[0], vectors[c], product, known);
    }
}

static void derive_square(derivation *found, const combination *sum) {
    const size_t own = sum->vectors[0];
    bool known = gram_is_current(found->gram, own, own);
    double square = sum->coefficients[0] * sum->coefficients[0] * gram_last(found->gram, own, own);
    for (size_t t = 1; t < sum->count; t++) {
        square += sum->coefficients[t] * times_vector(found->gram, sum, sum->vectors[t], 2, &known);
    }
    note(found, own, own, square, known);
}

static void derive_sy(derivation *found, const combination *s, const combination *y) {
    bool known = true;
    double sy = y->coefficients[0] * times_vector(found->gram, s, y->vectors[0], 1, &known);
    for (size_t t = 1; t < y->count; t++) {
        sy += y->coefficients[t] * times_vector(found->gram, s, y->vectors[t], 1, &known);
    }
    note(found, s->vectors[0], y->vectors[0], sy, known);
}

/* As many as the coverage keeps current. */
static void derive(const history *self, const combination *s, const combination *y,
                   derivation *found) {
    const size_t older = self->count - 1;
    const size_t *older_s = self->columns + 1;
    const size_t *older_y = older_s + self->count;
    const bool all = self->covers == COVER_ALL;
    const size_t near = all || older == 0 ? older : 1;
    derive_square(found, s);
    derive_square(found, y);
    derive_sy(found, s, y);
    derive_with_columns(found, s, older_s, near);
    derive_with_columns(found, s, older_y, near);
    derive_with_columns(found, s, older_y + older, 1); /* g */
    derive_with_columns(found, y, older_s, older);
    derive_with_columns(found, y, older_y, near + all); /* and g, if all */
}

/* Those that the coverage promises. */
static void measure_what_is_missing(history *self) {
    const size_t y = self->count;
    const size_t g = 2 * self->count;
    const bool all = self->covers == COVER_ALL;
    for (size_t c = 0; c <= (all ? g : y); c++) {
        want_product(self, y, c);
    }
    for (size_t c = 0; c <= (all ? g : 0); c++) {
        want_product(self, 0, c);
    }
    if (!all) {
        want_product(self, 0, g);
    }
    space_measure_wanted(self->space);
}

void history_combine(history *self, const double *of_s, const double *of_y, bool confine) {
    combination s;
    combination y;
    derivation found;
    assert(self->count > 0);
    found.gram = &self->gram;
    found.count = 0;
    found.is_complete = true;
    list_terms(self, 0, of_s, &s);
    list_terms(self, self->count, of_y, &y);
    derive(self, &s, &y, &found);
    if (!space_combine_newest(self->space, of_s, of_y)) {
        found.count = 0;
        found.is_complete = false;
    }
    for (const derived_product *each = found.products; each < found.products + found.count;
         each++) {
        gram_set(&self->gram, each->a, each->b, each->value);
    }
    if (!found.is_complete) {
        measure_what_is_missing(self);
    }
    if (confine) {
        space_confine_newest_y(self->space);
    }
    forget_views(self);
}

void history_rewrite(history *self, const double *const *rows, bool confine) {
    space_rewrite_pairs(self->space, rows);
    if (confine) {
        space_confine_newest_y(self->space);
    }
    forget_views(self);
}

void history_push_request(history *self, step_ends ends) {
    space_adopt_request(self->space);
    history_push(self, ends);
    measure_what_is_missing(self);
}
