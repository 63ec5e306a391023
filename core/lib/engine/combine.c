/* Replaces the newest pair by a combination of the stored vectors. Its products are derived, not
 * measured, so a rule should not ask for one in which nearly everything cancels. */
#include "engine/store.h"

enum { MOST_COLUMNS = 2 * SECANT_MAX_MEMORY + 3 };

/* `target` is the column that is replaced, and `others` are the rest that have a coefficient. */
typedef struct {
    size_t target, count;
    const double *coefficients;
    size_t others[MOST_COLUMNS];
} combination;

static void list_terms(const pair_store *store, size_t target, const double *coefficients,
                       combination *sum) {
    sum->target = target;
    sum->coefficients = coefficients;
    sum->count = 0;
    for (size_t c = 0; c <= 2 * store->count; c++) {
        if (c != target && coefficients[c] != 0) {
            sum->others[sum->count++] = c;
        }
    }
}

static double add_others(const pair_store *store, const combination *sum, size_t column,
                         double product) {
    for (size_t t = 0; t < sum->count; t++) {
        product += sum->coefficients[sum->others[t]] * store_product(store, sum->others[t], column);
    }
    return product;
}

/* Its products with the columns as they still are. */
static void derive_products(const pair_store *store, const combination *sum, double *row) {
    const double own = sum->coefficients[sum->target];
    for (size_t c = 0; c <= 2 * store->count; c++) {
        row[c] = add_others(store, sum, c, own * store_product(store, sum->target, c));
    }
}

static double derive_square(const pair_store *store, const combination *sum) {
    const double own = sum->coefficients[sum->target];
    double square = own * own * store_product(store, sum->target, sum->target);
    for (size_t t = 0; t < sum->count; t++) {
        const size_t c = sum->others[t];
        square += sum->coefficients[c] *
                  add_others(store, sum, c, 2 * own * store_product(store, sum->target, c));
    }
    return square;
}

static void update_gram(pair_store *store, const combination *s, const combination *y) {
    double s_row[MOST_COLUMNS];
    double y_row[MOST_COLUMNS];
    derive_products(store, s, s_row);
    derive_products(store, y, y_row);
    double sy = y->coefficients[y->target] * s_row[y->target];
    for (size_t t = 0; t < y->count; t++) {
        sy += y->coefficients[y->others[t]] * s_row[y->others[t]];
    }
    s_row[s->target] = derive_square(store, s);
    y_row[y->target] = derive_square(store, y);
    s_row[y->target] = y_row[s->target] = sy;
    for (size_t c = 0; c <= 2 * store->count; c++) {
        store_set_product(store, s->target, c, s_row[c]);
        store_set_product(store, y->target, c, y_row[c]);
    }
}

static kernel_mix make_mix(const pair_store *store, const combination *sum, kernel_term *terms) {
    kernel_mix mix = {store_vector(store, store->column_vectors[sum->target]), terms, 0, 1};
    terms[0] = (kernel_term){mix.to, sum->coefficients[sum->target]};
    for (int own = 1; own >= 0; own--) {
        mix.own = mix.count;
        for (size_t t = 0; t < sum->count; t++) {
            const size_t c = sum->others[t];
            if ((first_of_kind(store->count, c) == sum->target) == own) {
                terms[mix.count++] = (kernel_term){store->columns[c], sum->coefficients[c]};
            }
        }
    }
    return mix;
}

/* A later rule's combination applies to the result of an earlier one's. */
static void put_off(pair_store *store, size_t kind, const double *coefficients) {
    pending_mix *mix = &store->lean.mixes[kind];
    const size_t newest = kind * store->count;
    const size_t older = store->count > 1 ? newest + 1 : newest;
    const pending_mix before = store->lean.combines ? *mix : (pending_mix){.own = 1};
    *mix = (pending_mix){store->column_vectors[older], coefficients[newest] * before.own,
                         coefficients[newest] * before.of_older +
                             (older > newest ? coefficients[older] : 0)};
}

void store_combine(pair_store *store, const double *of_s, const double *of_y) {
    combination s;
    combination y;
    list_terms(store, 0, of_s, &s);
    list_terms(store, store->count, of_y, &y);
    if (store->lean.is_on) {
        put_off(store, 0, of_s);
        put_off(store, 1, of_y);
        store->lean.combines = true;
    } else {
        const combine_job job = {make_mix(store, &s, store->terms),
                                 make_mix(store, &y, store->terms + s.count + 1), store->metric};
        pass_run(&store->plan, store->plan.kernels->combine, &job, 0, store->scratch);
    }
    update_gram(store, &s, &y);
}
