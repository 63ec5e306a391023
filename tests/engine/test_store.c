/* The store's Gram matrix, through random histories, against products of its own long vectors. */
#include "engine/store.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>

enum { N = 70 };

/* The gradient of a quadratic with a tridiagonal Hessian. */
static void gradient(const double *x, double coupling, double *g) {
    for (size_t i = 0; i < N; i++) {
        const double beside = (i > 0 ? x[i - 1] : 0) + (i + 1 < N ? x[i + 1] : 0);
        g[i] = (double)(1 + i * i) * x[i] + coupling * beside;
    }
}

static void start(pair_store *store, arena *memory, size_t pairs, bool scaled, double coupling) {
    store_create(store, memory, &(box){.n = N}, (store_form){pairs, 1, .scaled = scaled});
    fill_gaussian(N, store->x);
    gradient(store->x, coupling, store->g);
    store_start(store);
}

/* A step with a fresh random part, so that the pairs stay independent. */
static trial_products random_trial(pair_store *store, double coupling) {
    double coefficients[2 * SECANT_MAX_MEMORY + 1] = {0};
    for (size_t c = 0; c <= 2 * store->count; c++) {
        coefficients[c] = gaussian() / sqrt(store_product(store, c, c));
    }
    trial_products trial = store_step(store, coefficients);
    gradient(store->x_trial, coupling, store->g_trial);
    store_measure(store, &trial);
    return trial;
}

/* A column of V in the scaled variables. */
static double entry(const pair_store *store, size_t column, size_t i) {
    const double root = store->metric ? sqrt((double)store->metric[i]) : 1;
    const size_t count = store->count;
    const double weight =
        column >= count && column < 2 * count ? *store_weight(store, column - count) : 1;
    return store->columns[column][i] * weight * (column < count ? root : 1 / root);
}

static void check_product(const pair_store *store, double ours, size_t a, size_t b) {
    double product = 0;
    double aa = 0;
    double bb = 0;
    for (size_t i = 0; i < N; i++) {
        product += entry(store, a, i) * entry(store, b, i);
        aa += pow(entry(store, a, i), 2);
        bb += pow(entry(store, b, i), 2);
    }
    cr_assert_float_eq(ours, product, 1e-11 * sqrt(aa * bb), "columns %zu and %zu", a, b);
}

static void check_pairs(pair_store *store) {
    store_publish(store, true);
    const secant_pairs *pairs = &store->pairs;
    const size_t k = pairs->count;
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < k; j++) {
            check_product(store, secant_ss(pairs, i, j), i, j);
            check_product(store, secant_sy(pairs, i, j), i, k + j);
            check_product(store, secant_yy(pairs, i, j), k + i, k + j);
        }
        check_product(store, pairs->sg[i], i, 2 * k);
        check_product(store, pairs->yg[i], k + i, 2 * k);
    }
    check_product(store, pairs->gg, 2 * k, 2 * k);
}

static void random_combination(const pair_store *store, size_t target, double *coefficients) {
    for (size_t c = 0; c <= 2 * store->count; c++) {
        const double unit = sqrt(store_product(store, target, target) / store_product(store, c, c));
        coefficients[c] = c == target           ? uniform(1, 2)
                          : uniform(0, 1) < 0.3 ? 0.1 * unit * gaussian()
                                                : 0;
    }
}

static double random_piece(void *user, size_t first, size_t count, float *d) {
    (void)user;
    for (size_t i = first; i < first + count; i++) {
        d[i] = (float)exp(0.3 * gaussian());
    }
    return (double)count;
}

/* A pair's f is its step's number, so that each can be followed through the store. */
static void random_move(pair_store *store, size_t step) {
    const double *newest = store->columns[2 * store->count + 1];
    random_trial(store, 0.4);
    store_enter(store, (step_ends){.f = (double)step}, uniform(0, 1) < 0.7);
    cr_assert_eq(store->columns[0], newest);
    *store_weight(store, 0) = exp(gaussian());
    if (uniform(0, 1) < 0.5) {
        double of_s[2 * SECANT_MAX_MEMORY + 3];
        double of_y[2 * SECANT_MAX_MEMORY + 3];
        random_combination(store, 0, of_s);
        random_combination(store, store->count, of_y);
        store_combine(store, of_s, of_y);
    }
    if (store->count == store->slots || uniform(0, 1) < 0.1) {
        store_drop(store, (size_t)uniform(0, (double)store->count));
    }
    double sum = 0;
    if (store->metric && uniform(0, 1) < 0.7) {
        cr_assert(store_rewrite_metric(store, random_piece, NULL, &sum) && sum == N);
    }
}

Test(store, the_gram_matrix_follows_every_change) {
    static const size_t memories[] = {1, 2, 5, 26}; /* the last needs two passes to rescale */
    for (unsigned seed = 0; seed < 8; seed++) {
        arena memory = {0};
        pair_store store;
        seed_random(seed);
        start(&store, &memory, memories[seed / 2], seed % 2, 0.4);
        store.plan.far = seed / 2 % 2;
        for (size_t step = 0; step < 45; step++) {
            random_move(&store, step);
            if (store.count < 10 || step == 44) {
                check_pairs(&store);
            }
        }
        cr_assert_eq(store.count, memories[seed / 2]);
        for (size_t age = 1; age < store.count; age++) {
            cr_assert_lt(store.pairs.f[age], store.pairs.f[age - 1]);
        }
        arena_free(&memory);
    }
}
