#include "engine/columns.h"

#include "linalg/small.h"

#include <math.h>
#include <string.h>

double column_unit_for(const pair_store *store, double norm) {
    return store->single && isnormal(norm) ? ldexp(1, ilogb(norm)) : 1;
}

double columns_norm(const pair_store *store, const double *vector, bool is_step) {
    double square = 0;
    for (size_t i = 0; i < store->n; i++) {
        const double d = store->metric ? store->metric[i] : 1;
        square += vector[i] * (is_step ? vector[i] * d : vector[i] / d);
    }
    return sqrt(team_total(store->team, square));
}

static void *entries_of(const pair_store *store, size_t column) {
    return store_vector(store, store->column_vectors[column]);
}

static void add_column(const pair_store *store, size_t column, double weight, double *to) {
    const float *entries = entries_of(store, column);
    const double unit = *store_unit(store, column);
    for (size_t i = 0; i < store->n; i++) {
        to[i] += weight * (unit * entries[i]);
    }
}

void column_read(const pair_store *store, size_t column, double *values) {
    if (!store->single) {
        memcpy(values, entries_of(store, column), store->n * sizeof *values);
        return;
    }
    const float *entries = entries_of(store, column);
    for (size_t i = 0; i < store->n; i++) {
        values[i] = *store_unit(store, column) * entries[i];
    }
}

void column_write_step(pair_store *store, const double *s, double norm) {
    float *entries = entries_of(store, 2 * store->count + 1);
    const double unit = column_unit_for(store, norm);
    for (size_t i = 0; i < store->n; i++) {
        entries[i] = (float)(s[i] * (1 / unit));
    }
    *store_unit(store, 2 * store->count + 1) = unit;
}

double columns_combine(const pair_store *store, const double *coefficients, double *s) {
    const size_t count = store->count;
    for (size_t i = 0; i < store->n; i++) {
        s[i] = coefficients[2 * count] * store->g[i];
    }
    for (size_t age = 0; age < count; age++) {
        add_column(store, count + age, coefficients[count + age] * *store_weight(store, age), s);
    }
    for (size_t i = 0; store->metric && i < store->n; i++) {
        s[i] /= store->metric[i];
    }
    for (size_t age = 0; age < count; age++) {
        add_column(store, age, coefficients[age], s);
    }
    return small_dot(store->n, store->g, s);
}
