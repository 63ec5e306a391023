/* A lean store's passes, through random histories, against plain loops over its own vectors: for
 * each set of kernels that this processor can run, in both precisions. */
#include "engine/columns.h"
#include "engine/lean.h"
#include "engine/precision.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { REACH = 3 };

typedef struct {
    arena memory;
    pair_store store;
    double size;      /* of x; g has 1/size */
    double tolerance; /* of a product or a vector, relative to its terms' norms */
    double *u, *v, *expected[2];
} trial_bench;

static void gradient(const trial_bench *b, const double *x, double *g) {
    for (size_t i = 0; i < b->store.n; i++) {
        g[i] = ((double)(2 + i % 7) * x[i] + (i > 0 ? x[i - 1] : 0)) / b->size / b->size;
    }
}

/* With D^power between them. */
static double product(const pair_store *store, const double *u, const double *v, int power) {
    double sum = 0;
    for (size_t i = 0; i < store->n; i++) {
        const double d = store->metric && power != 0 ? store->metric[i] : 1;
        sum += u[i] * (power > 0 ? v[i] * d : v[i] / d);
    }
    return sum;
}

static const double *column(const pair_store *store, size_t c, double *room) {
    if (c == 2 * store->count) {
        return store->g;
    }
    column_read(store, c, room);
    return room;
}

static void check_product(trial_bench *b, double ours, size_t first, size_t second) {
    const pair_store *store = &b->store;
    const double *u = column(store, first, b->u), *v = column(store, second, b->v);
    const int of_u = first < store->count ? 1 : -1, of_v = second < store->count ? 1 : -1;
    cr_assert_float_eq(ours, product(store, u, v, of_u + of_v),
                       b->tolerance * sqrt(product(store, u, u, of_u)) *
                           sqrt(product(store, v, v, of_v)),
                       "%s, n = %zu, columns %zu and %zu of %zu pairs", store->plan.kernels->name,
                       store->n, first, second, store->count);
}

static void check_kept(trial_bench *b, size_t first, size_t second) {
    check_product(b, store_product(&b->store, first, second), first, second);
}

static void check_vector(trial_bench *b, size_t c, const double *expected, double size) {
    column_read(&b->store, c, b->u);
    double error = 0;
    for (size_t i = 0; i < b->store.n; i++) {
        error = hypot(error, b->u[i] - expected[i]);
    }
    cr_assert_leq(error, b->tolerance * size, "%s, n = %zu, column %zu",
                  b->store.plan.kernels->name, b->store.n, c);
}

/* Adds weight·column to a vector, and the norm of that term to `size`. */
static void add_term(trial_bench *b, double *to, size_t c, double weight, double *size) {
    const double *term = column(&b->store, c, b->u);
    for (size_t i = 0; i < b->store.n; i++) {
        to[i] += weight * term[i];
    }
    *size += fabs(weight) * sqrt(product(&b->store, term, term, 0));
}

static double random_piece(void *user, size_t first, size_t count, float *d) {
    (void)user;
    for (size_t i = first; i < first + count; i++) {
        d[i] = (float)uniform(0.5, 2);
    }
    return (double)count;
}

static void precondition(trial_bench *b) {
    pair_store *store = &b->store;
    const size_t k = store->count;
    double alpha[SECANT_MAX_MEMORY] = {0}, sum = 0, size = 0;
    for (size_t age = 0; age < k; age++) {
        alpha[age] = gaussian() / (double)k;
    }
    cr_assert(lean_precondition(store, alpha, store->metric ? random_piece : NULL, NULL, &sum));
    cr_assert_eq(sum, store->metric ? (double)store->n : 0);
    double *r = memset(b->expected[0], 0, store->n * sizeof *r);
    add_term(b, r, 2 * k, 1, &size);
    for (size_t age = 0; age < k; age++) {
        add_term(b, r, k + age, -alpha[age] * *store_weight(store, age), &size);
    }
    cr_assert_float_eq(store->lean.qr, product(store, r, r, -1), b->tolerance * size * size);
    for (size_t i = 0; store->metric && i < store->n; i++) {
        r[i] /= store->metric[i];
    }
    check_vector(b, 2 * k + 1, r, size);
    for (size_t age = 0; age < k; age++) {
        const double *y = column(store, k + age, b->u);
        cr_assert_float_eq(store->lean.yr[age] / *store_weight(store, age), product(store, y, r, 0),
                           b->tolerance * size * sqrt(product(store, y, y, 0)));
    }
}

static trial_products step(trial_bench *b) {
    pair_store *store = &b->store;
    const size_t k = store->count;
    const double share = uniform(0, 1) < 0.5 ? 1 : 0.3, of_r = -0.1 * b->size * b->size;
    double of_s[SECANT_MAX_MEMORY] = {0}, size = 0;
    double *s = memset(b->expected[0], 0, store->n * sizeof *s);
    add_term(b, s, 2 * k + 1, share * of_r, &size);
    for (size_t age = 0; age < k; age++) {
        of_s[age] = gaussian() / (double)k;
        add_term(b, s, age, share * of_s[age], &size);
    }
    lean_step(store, of_r, of_s, size);
    const trial_products trial =
        lean_finish_step(store, share, product(store, s, store->g, 0) / share);
    check_vector(b, 2 * k + 1, s, size);
    bool is_that_step = true;
    for (size_t i = 0; i < store->n; i++) {
        is_that_step &= store->x_trial[i] == store->x[i] + b->u[i];
    }
    cr_assert(is_that_step);
    return trial;
}

/* As the model gives it. */
static trial_products any_step(trial_bench *b) {
    pair_store *store = &b->store;
    const size_t k = store->count;
    double coefficients[2 * SECANT_MAX_MEMORY + 1], size = 0;
    double *s = memset(b->expected[0], 0, store->n * sizeof *s);
    for (size_t c = 2 * k + 1; c-- > 0;) {
        coefficients[c] = gaussian() / (double)(k + 1) * (c < k ? 1 : 0.1 * b->size * b->size);
        add_term(b, s, c, coefficients[c] * (c >= k && c < 2 * k ? *store_weight(store, c - k) : 1),
                 &size);
        for (size_t i = 0; c == k && store->metric && i < store->n; i++) {
            s[i] /= store->metric[i];
        }
    }
    const trial_products trial = lean_any_step(store, coefficients);
    check_vector(b, 2 * k + 1, s, size);
    return trial;
}

/* Two rules in a row, so that the second combines what the first has put off. */
static void combine_twice(trial_bench *b, double sizes[2]) {
    pair_store *store = &b->store;
    const size_t k = store->count;
    double of[2][2 * SECANT_MAX_MEMORY + 3] = {{1.5, 0.1}};
    of[1][k] = 0.8;
    of[1][k + 1] = -0.05;
    store_combine(store, of[0], of[1]);
    store_combine(store, of[0], of[1]);
    for (size_t kind = 0; kind < 2; kind++) {
        const double own = of[kind][kind * k], other = of[kind][kind * k + 1];
        memset(b->expected[kind], 0, store->n * sizeof(double));
        add_term(b, b->expected[kind], kind * k, own * own, &sizes[kind]);
        add_term(b, b->expected[kind], kind * k + 1, own * other + other, &sizes[kind]);
    }
}

static void iterate(trial_bench *b) {
    pair_store *store = &b->store;
    trial_products trial = uniform(0, 1) < 0.8 ? step(b) : any_step(b);
    gradient(b, store->x_trial, store->g_trial);
    lean_measure(store, &trial);
    cr_assert_float_eq(trial.gg_new / product(store, store->g_trial, store->g_trial, 0), 1, 1e-13);
    store_enter(store, (step_ends){0}, uniform(0, 1) < 0.7);
    *store_weight(store, 0) = uniform(0.5, 2);
    const size_t k = store->count;
    const size_t block[] = {0, k, k > 1, k + (k > 1)};
    for (size_t i = 0; i < 16; i++) {
        check_kept(b, block[i / 4], block[i % 4]);
    }
    double sizes[2] = {0};
    if (k > 1 && store->n > 2 && uniform(0, 1) < 0.5) {
        combine_twice(b, sizes);
    }
    if (k == store->slots) {
        store_drop(store, k - 1);
    }
    precision_set(store, store->lean.may_be_single && uniform(0, 1) < 0.8);
    if (sizes[0] > 0) {
        lean_precondition(store, (double[SECANT_MAX_MEMORY]){0}, NULL, NULL, &(double){0});
        check_vector(b, 0, b->expected[0], sizes[0]);
        check_vector(b, store->count, b->expected[1], sizes[1]);
    }
    precondition(b);
}

static void check_products(trial_bench *b) {
    pair_store *store = &b->store;
    const size_t k = store->count;
    store_measure_whole(store);
    for (size_t i = 0; i < k; i++) {
        check_kept(b, i, 2 * k);
        check_kept(b, k + i % REACH, k + i % REACH);
        for (size_t j = 0; j <= i; j++) {
            check_kept(b, i, k + j);
        }
    }
    b->tolerance = 1e-13; /* a model is made from these */
    for (size_t c = 0; c <= 2 * k; c++) {
        for (size_t other = c % 3; other <= c; other += 3) {
            check_product(b, store->measured[c * (2 * k + 2) + other], c, other);
        }
    }
}

static void follow_history(const kernel_set *kernels, size_t n, size_t pairs, unsigned variant) {
    trial_bench b = {.size = pow(1e90, (double)(variant % 3) - 1),
                     .tolerance = variant % 2 ? 2e-5 : 1e-12};
    pair_store *store = &b.store;
    seed_random(n + variant);
    store_create(store, &b.memory, &(box){.n = n},
                 (store_form){pairs, 1, variant / 2 % 2, true, variant % 2, .reach = REACH});
    store->plan.kernels = kernels;
    store->plan.far = n % 2;
    b.u = arena_doubles(&b.memory, 4 * n);
    b.v = b.u + n, b.expected[0] = b.u + 2 * n, b.expected[1] = b.u + 3 * n;
    for (size_t i = 0; i < n; i++) {
        store->x[i] = b.size * gaussian();
    }
    gradient(&b, store->x, store->g);
    store_start(store);
    precondition(&b);
    for (size_t i = 0; i < pairs + 3; i++) {
        iterate(&b);
    }
    check_products(&b);
    arena_free(&b.memory);
}

Test(lean_store, follows_every_change) {
    static const size_t shapes[][2] = {{1, 1},    {2, 3},    {31, 2},   {64, 8},  {65, 9},
                                       {129, 26}, {513, 17}, {2049, 9}, {8200, 4}};
    for (size_t set = 0; kernels_available(set); set++) {
        for (unsigned i = 0; i < 4 * sizeof shapes / sizeof *shapes; i++) {
            follow_history(kernels_available(set), shapes[i / 4][0], shapes[i / 4][1], i);
        }
    }
}

static double spoil_last(void *value, size_t first, size_t count, float *d) {
    d[first + count - 1] = *(float *)value;
    return 0;
}

Test(lean_store, notices_a_diagonal_out_of_range) {
    float values[] = {1e-30F, 1e30F, 0, -1, 9e-31F, 2e30F, INFINITY, NAN, -NAN};
    for (size_t i = 0; i < 2 * sizeof values / sizeof *values; i++) {
        arena memory = {0};
        pair_store store;
        store_create(&store, &memory, &(box){.n = 70},
                     (store_form){2, 1, true, true, i % 2, .reach = 1});
        store_start(&store);
        precision_set(&store, i % 2);
        cr_assert_eq(lean_precondition(&store, NULL, spoil_last, &values[i / 2], &(double){0}),
                     i < 4);
        arena_free(&memory);
    }
}
