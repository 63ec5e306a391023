#include "oracle.h"

#include <cblas.h>
#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

static unsigned short random_state[3];

void seed_random(unsigned long seed) {
    random_state[0] = 0x5eca;
    random_state[1] = (unsigned short)(seed * 40503);
    random_state[2] = (unsigned short)(seed * 7919);
}

double uniform(double low, double high) { return low + (high - low) * erand48(random_state); }

double gaussian(void) { return sqrt(-2 * log(1 - uniform(0, 1))) * cos(uniform(0, 2 * M_PI)); }

void fill_gaussian(size_t n, double *v) {
    for (size_t i = 0; i < n; i++) {
        v[i] = gaussian();
    }
}

double dot(const double *a, const double *b) { return cblas_ddot(DIM, a, 1, b, 1); }

void take_products(dense_pairs *h) {
    const size_t k = h->count;
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < k; j++) {
            h->ss[i * k + j] = dot(h->s[i], h->s[j]);
            h->sy[i * k + j] = dot(h->s[i], h->y[j]);
            h->yy[i * k + j] = dot(h->y[i], h->y[j]);
        }
        h->sg[i] = dot(h->s[i], h->g);
        h->yg[i] = dot(h->y[i], h->g);
    }
    h->pairs = (secant_pairs){sizeof h->pairs, k,     h->ss, h->sy,
                              h->yy,           h->sg, h->yg, .gg = dot(h->g, h->g)};
}

void random_pairs(dense_pairs *h, size_t count) {
    h->count = count;
    for (size_t i = 0; i < count; i++) {
        const double length = exp(uniform(-2, 2));
        for (size_t j = 0; j < DIM; j++) {
            h->s[i][j] = length * gaussian();
            h->y[i][j] = (double)(1 + j) * h->s[i][j] + length * gaussian();
        }
    }
    fill_gaussian(DIM, h->g);
    take_products(h);
}

void multiply(const matrix *b, const double *v, double *product) {
    for (size_t i = 0; i < DIM; i++) {
        product[i] = dot(b->at[i], v);
    }
}

matrix scalar_matrix(double value) {
    matrix b = {0};
    for (size_t i = 0; i < DIM; i++) {
        b.at[i][i] = value;
    }
    return b;
}

double matrix_distance(const matrix *a, const matrix *b) {
    double gaps = 0;
    double largest = 0;
    for (size_t i = 0; i < DIM; i++) {
        for (size_t j = 0; j < DIM; j++) {
            gaps += fabs(a->at[i][j] - b->at[i][j]) / DIM;
            largest = fmax(largest, fabs(b->at[i][j]));
        }
    }
    return gaps / largest;
}

void combine(const dense_pairs *h, const double *coefficients, double of_g, double *v) {
    for (size_t j = 0; j < DIM; j++) {
        v[j] = of_g * h->g[j];
        for (size_t i = 0; i < h->count; i++) {
            v[j] += coefficients[i] * h->s[i][j] + coefficients[h->count + i] * h->y[i][j];
        }
    }
}

secant_registry *shipped_registry(void) {
    static secant_registry *registry;
    secant_error error = {0};
    registry = registry ? registry : secant_registry_create(NULL, &error);
    cr_assert_not_null(registry, "%s", error.message);
    return registry;
}

secant_context *start_plugin(secant_kind kind, const char *name, const char *option,
                             const char *value) {
    static secant_context *volatile started[64];
    static size_t count;
    const secant_setting setting = {option, value};
    const secant_request request = {.size = sizeof request,
                                    .name = name,
                                    .kind = kind,
                                    .settings = &setting,
                                    .setting_count = option != NULL,
                                    .n = DIM,
                                    .memory = MOST_PAIRS};
    secant_error error = {0};
    cr_assert_lt(count, 64);
    started[count] = secant_context_create(shipped_registry(), &request, &error);
    cr_assert_not_null(started[count], "%s", error.message);
    return started[count++];
}

spectrum *new_model(void) {
    static arena memory;
    spectrum *model = arena_take(&memory, 1, sizeof *model);
    spectrum_create(model, &memory, DIM, MOST_PAIRS);
    return model;
}

matrix run_update(secant_context *update, const dense_pairs *h, double zeta, spectrum *model) {
    secant_compact *compact = spectrum_blank_compact(model, &h->pairs);
    update->plugin->update(update, &h->pairs, zeta, compact);
    double psi[SPAN][DIM];
    for (size_t c = 0; c < compact->columns; c++) {
        combine(h, compact->psi + c * 2 * h->count, 0, psi[c]);
    }
    matrix b = scalar_matrix(zeta);
    for (size_t c = 0; c < compact->columns; c++) {
        for (size_t d = 0; d < compact->columns; d++) {
            cblas_dger(CblasRowMajor, DIM, DIM, compact->middle[c * compact->columns + d], psi[c],
                       1, psi[d], 1, b.at[0], DIM);
        }
    }
    return b;
}
