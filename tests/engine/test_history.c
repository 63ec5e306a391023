/* The history and the space, through random changes, against plain loops over a copy of the pairs:
 * for each set of kernels that this processor can run, in both precisions and both coverages. */
#include "history/history.h"
#include "oracle.h"
#include "space/private.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum { MOST = 27, COLUMNS = 2 * MOST + 1 };

typedef struct {
    arena memory;
    secant_task task;
    space *in;
    history *history;
    size_t n, pairs;
    double size;      /* of x; g has 1/size */
    double tolerance; /* of a product or a vector, relative to its terms' norms */
    size_t count;
    double *s[MOST + 1], *y[MOST + 1], weights[MOST + 1], labels[MOST + 1]; /* newest first */
    double *d, *work[3];
} bench;

static const double *column(const bench *b, size_t c) {
    return c < b->count ? b->s[c] : c < 2 * b->count ? b->y[c - b->count] : space_iterate(b->in)->g;
}

static double weight(const bench *b, size_t c) {
    return c >= b->count && c < 2 * b->count ? b->weights[c - b->count] : 1;
}

/* With D^power between them. */
static double product(const bench *b, const double *u, const double *v, int power) {
    double sum = 0;
    for (size_t i = 0; i < b->n; i++) {
        sum += u[i] * (power > 0 ? v[i] * b->d[i] : power < 0 ? v[i] / b->d[i] : v[i]);
    }
    return sum;
}

static double norm(const bench *b, size_t c) {
    return sqrt(product(b, column(b, c), column(b, c), c < b->count ? 1 : -1));
}

static void check_product(const bench *b, double ours, size_t c, size_t other) {
    const int power = (c < b->count) + (other < b->count) - 1;
    cr_assert_float_eq(ours, product(b, column(b, c), column(b, other), power),
                       b->tolerance * norm(b, c) * norm(b, other),
                       "%s, n = %zu, columns %zu and %zu of %zu pairs", b->in->plan.kernels->name,
                       b->n, c, other, b->count);
}

/* V·coefficients, as a step or as a gradient. Returns the sum of the terms' norms. */
static double sum_columns(const bench *b, const double *coefficients, bool as_step, double *to) {
    double size = 0;
    memset(to, 0, b->n * sizeof *to);
    for (size_t c = 0; c <= 2 * b->count; c++) {
        const double *term = column(b, c);
        const bool is_step = c < b->count;
        for (size_t i = 0; coefficients[c] != 0 && i < b->n; i++) {
            to[i] += coefficients[c] * term[i] *
                     (is_step == as_step ? 1
                      : is_step          ? b->d[i]
                                         : 1 / b->d[i]);
        }
        size += fabs(coefficients[c]) * norm(b, c);
    }
    return size;
}

/* The copy then takes the stored vector's rounding. */
static void check_vector(const bench *b, size_t c, double *expected, double size) {
    double *stored = b->work[2];
    double error = 0;
    space_export_column(b->in, c, stored);
    for (size_t i = 0; i < b->n; i++) {
        error = hypot(error, stored[i] - expected[i]);
    }
    cr_assert_leq(error, b->tolerance * size, "%s, n = %zu, column %zu of %zu pairs",
                  b->in->plan.kernels->name, b->n, c, b->count);
    memcpy(expected, stored, b->n * sizeof *stored);
}

static size_t below(size_t count) { return (size_t)uniform(0, (double)count); }

static const secant_pairs *show(const bench *b, secant_kind kind) {
    const secant_plugin reader = {.kind = kind, .on_demand = true};
    return history_show(b->history, &(secant_context){.plugin = &reader}, 0);
}

static void check_entries(const bench *b, const secant_pairs *pairs, size_t i, size_t j,
                          bool weighted) {
    const size_t k = b->count;
    const double of_i = weighted ? b->weights[i] : 1, of_j = weighted ? b->weights[j] : 1;
    const double ours[] = {
        secant_ss(pairs, i, j), secant_sy(pairs, i, j) / of_j, secant_yy(pairs, i, j) / of_i / of_j,
        secant_sg(pairs, i),    secant_yg(pairs, i) / of_i,    secant_gg(pairs)};
    const size_t columns[][2] = {{i, j},     {i, k + j},     {k + i, k + j},
                                 {i, 2 * k}, {k + i, 2 * k}, {2 * k, 2 * k}};
    for (size_t block = 0; block <= SECANT_GG; block++) {
        check_product(b, ours[block], columns[block][0], columns[block][1]);
    }
}

/* Often nothing is read, so that products go stale in every way before they are. */
static void read_at_random(const bench *b, secant_kind kind) {
    const secant_pairs *pairs = show(b, kind);
    const size_t k = b->count;
    cr_assert_eq(pairs->count, k);
    cr_assert_arr_eq(pairs->f, b->labels, k * sizeof(double));
    while (k > 0 && uniform(0, 1) < 0.4) {
        check_entries(b, pairs, below(k), below(k), kind != SECANT_PAIRS);
    }
    if (k > 0 && uniform(0, 1) < 0.1) {
        const size_t block = below(SECANT_YY + 1), i = below(k), j = below(k);
        const size_t row = i + k * (block == SECANT_YY), other = j + k * (block != SECANT_SS);
        check_product(b,
                      secant_products(pairs, (secant_block)block)[i * k + j] /
                          (kind == SECANT_PAIRS ? 1 : weight(b, row) * weight(b, other)),
                      row, other);
    }
}

static double random_piece(void *user, size_t first, size_t count, float *d) {
    const bench *b = user;
    for (size_t i = first; i < first + count; i++) {
        b->d[i] = d[i] = (float)uniform(0.5, 2);
    }
    return (double)count;
}

/* It leaves r in the spare s. */
static void check_residual(bench *b, const double *alpha) {
    const size_t k = b->count;
    double of[COLUMNS] = {0}, yr[MOST];
    for (size_t age = 0; age < k; age++) {
        of[k + age] = -alpha[age] * b->weights[age];
    }
    of[2 * k] = 1;
    double *r = b->s[k];
    const double size = sum_columns(b, of, true, r);
    cr_assert_float_eq(history_residual(b->history, yr), product(b, r, r, 1),
                       b->tolerance * size * size);
    check_vector(b, 2 * k + 1, r, size);
    for (size_t age = 0; age < k; age++) {
        cr_assert_float_eq(yr[age] / b->weights[age], product(b, b->y[age], r, 0),
                           b->tolerance * size * norm(b, k + age));
    }
}

static void finish_update(bench *b, const double *sizes) {
    double alpha[MOST] = {0};
    for (size_t age = 0; age < b->count; age++) {
        alpha[age] = gaussian() / (double)b->count;
    }
    if (history_runs_two_loop(b->history)) {
        history_request_residual(b->history, alpha);
    }
    if (b->in->span.metric && uniform(0, 1) < 0.7) {
        const metric_change change =
            space_rewrite_metric(b->in, (metric_request){random_piece, b, {0, 0}, true});
        cr_assert(change.in_range && change.sum == (double)b->n);
    }
    history_finish_update(b->history);
    for (size_t kind = 0; sizes && kind < 2; kind++) {
        check_vector(b, kind * b->count, kind ? b->y[0] : b->s[0], sizes[kind]);
    }
    if (history_runs_two_loop(b->history)) {
        check_residual(b, alpha);
    }
}

static void step_from_residual(bench *b) {
    const size_t k = b->count;
    const double fraction = uniform(0, 1) < 0.5 ? 1 : 0.3, of_r = -0.1 * b->size * b->size;
    double of_s[COLUMNS] = {0}, *s = b->s[k];
    for (size_t age = 0; age < k; age++) {
        of_s[age] = gaussian() / (double)k;
    }
    const double size = sum_columns(b, of_s, true, b->work[0]) - of_r * sqrt(product(b, s, s, 1));
    for (size_t i = 0; i < b->n; i++) {
        s[i] = fraction * (of_r * s[i] + b->work[0][i]);
    }
    space_step_from_residual(b->in, of_r, of_s, size);
    space_take_fraction(b->in, fraction, product(b, s, column(b, 2 * k), 0) / fraction);
    check_vector(b, 2 * k + 1, s, size);
}

static void step_from_coefficients(bench *b) {
    const size_t k = b->count;
    double coefficients[COLUMNS];
    for (size_t c = 0; c <= 2 * k; c++) {
        coefficients[c] = gaussian() / (double)(k + 1) * (c < k ? 1 : 0.1 * b->size * b->size);
    }
    history_step(b->history, coefficients);
    for (size_t c = 0; c <= 2 * k; c++) {
        coefficients[c] *= weight(b, c);
    }
    const double size = sum_columns(b, coefficients, true, b->s[k]);
    check_vector(b, 2 * k + 1, b->s[k], size);
}

static void evaluate(const bench *b) {
    const space_candidate at = space_show_candidate(b->in);
    for (size_t i = 0; i < b->n; i++) {
        at.g[i] = ((double)(2 + i % 7) * at.x[i] + (i > 0 ? at.x[i - 1] : 0)) / b->size / b->size;
    }
    space_measure_candidate(b->in, 0);
}

static void take_trial(bench *b) {
    const size_t k = b->count;
    const bool from_residual = history_runs_two_loop(b->history) && uniform(0, 1) < 0.8;
    (from_residual ? step_from_residual : step_from_coefficients)(b);
    evaluate(b);
    const space_candidate at = space_show_candidate(b->in);
    const space_point *from = space_iterate(b->in);
    bool is_that_step = true;
    for (size_t i = 0; i < b->n; i++) {
        is_that_step &= at.x[i] == from->x[i] + b->s[k][i];
        b->y[k][i] = at.g[i] - from->g[i];
    }
    cr_assert(is_that_step);
    check_vector(b, 2 * k + 2, b->y[k], sqrt(product(b, b->y[k], b->y[k], 0)));
    space_end_trial(b->in, uniform(0, 1) < 0.7);
    cr_assert_float_eq(from->gnorm / sqrt(product(b, from->g, from->g, 0)), 1, 1e-13);
}

static void move_pair(bench *b, size_t from, size_t to) {
    for (size_t age = from; age != to; age = from < to ? age + 1 : age - 1) {
        const size_t next = from < to ? age + 1 : age - 1;
        double *const s = b->s[age], *const y = b->y[age];
        const double of_y = b->weights[age], label = b->labels[age];
        b->s[age] = b->s[next], b->y[age] = b->y[next];
        b->weights[age] = b->weights[next], b->labels[age] = b->labels[next];
        b->s[next] = s, b->y[next] = y, b->weights[next] = of_y, b->labels[next] = label;
    }
}

/* An adjacent combination can wait for the next pass. */
static void combine_at_random(bench *b, bool adjacent, double sizes[2]) {
    const size_t k = b->count;
    double of[2][COLUMNS + 2];
    for (size_t kind = 0; kind < 2; kind++) {
        const size_t own = kind * k;
        for (size_t c = 0; c <= 2 * k; c++) {
            const bool is_term = adjacent ? c == own + 1 && k > 1 : uniform(0, (double)k) < 1;
            of[kind][c] = c == own  ? uniform(1, 2)
                          : is_term ? 0.1 * uniform(-1, 1) * norm(b, own) / norm(b, c)
                                    : 0;
        }
        sizes[kind] = sum_columns(b, of[kind], kind == 0, b->work[kind]);
    }
    history_combine(b->history, of[0], of[1], false);
    memcpy(b->s[0], b->work[0], b->n * sizeof(double));
    memcpy(b->y[0], b->work[1], b->n * sizeof(double));
}

static void iterate(bench *b, double label) {
    double sizes[2] = {0};
    take_trial(b);
    history_push(b->history, (step_ends){.f = label});
    move_pair(b, b->count++, 0);
    b->labels[0] = label;
    b->weights[0] = uniform(0.5, 2);
    history_set_weight(b->history, 0, b->weights[0]);
    for (int rule = 0; rule < 3; rule++) {
        read_at_random(b, SECANT_PAIRS);
        if (b->n > 2 && uniform(0, 1) < 0.4) {
            combine_at_random(b, uniform(0, 1) < 0.7, sizes);
        }
    }
    if (b->count > b->pairs || uniform(0, 1) < 0.1) {
        const size_t age = uniform(0, 1) < 0.5 ? b->count - 1 : below(b->count);
        history_drop(b->history, age);
        move_pair(b, age, --b->count);
        sizes[0] *= age > 0;
    }
    history_close_pairs(b->history, true);
    if (b->in->span.may_be_single) {
        precision_set(b->in, uniform(0, 1) < 0.8);
    }
    finish_update(b, sizes[0] > 0 ? sizes : NULL);
    read_at_random(b, SECANT_INIT);
}

static void start(bench *b, const kernel_set *kernels, span_plan plan) {
    double *vectors = arena_doubles(&b->memory, (2 * plan.pairs + 7) * b->n);
    b->task = (secant_task){.size = sizeof b->task, .n = b->n, .x = vectors};
    b->d = vectors += b->n;
    for (size_t i = 0; i < b->n; i++) {
        b->task.x[i] = b->size * gaussian();
        b->d[i] = 1;
    }
    for (size_t i = 0; i < 3; i++) {
        b->work[i] = vectors += b->n;
    }
    for (size_t age = 0; age <= plan.pairs; age++) {
        b->s[age] = vectors += b->n;
        b->y[age] = vectors += b->n;
    }
    b->pairs = plan.pairs;
    b->in = space_open(&b->task);
    space_join(b->in, NULL, NULL, &(bool){false}, NULL);
    b->history = history_create(&b->memory, b->in, plan.pairs);
    cr_assert(history_start(b->history, plan));
    b->in->plan.kernels = kernels;
    b->in->plan.far = b->n % 2;
    space_propose_start(b->in);
    evaluate(b);
    finish_update(b, NULL);
}

static void stop(bench *b) {
    space_close(b->in, &b->task, (call_outcome){0});
    arena_free(&b->memory);
}

/* A model is made from these, so they must be right to the last digit in either precision. */
static void check_subspace(bench *b) {
    const secant_pairs *whole = NULL;
    const subspace *on = history_subspace(b->history, &whole);
    for (size_t c = 0; c < 2 * b->count; c++) {
        space_export_column(b->in, c, c < b->count ? b->s[c] : b->y[c - b->count]);
    }
    const double usual = b->tolerance;
    b->tolerance = history_runs_two_loop(b->history) || b->in->span.single ? 1e-13 : b->tolerance;
    for (size_t i = 0; i < b->count; i++) {
        for (size_t j = i % 3; j < b->count; j += 3) {
            check_entries(b, &on->pairs, i, j, true);
        }
    }
    b->tolerance = usual;
}

static void follow_changes(const kernel_set *kernels, size_t n, size_t pairs, unsigned variant) {
    const bool single = variant % 2;
    bench b = {
        .n = n, .size = pow(1e60, (double)(variant % 3) - 1), .tolerance = single ? 2e-5 : 1e-11};
    seed_random(n + variant);
    start(
        &b, kernels,
        (span_plan){pairs, 1, variant / 2 % 2, single ? 0 : INFINITY, COVER_TWO_LOOP, false, 0, 0});
    unsigned coverages = 0;
    for (size_t step = 0; step < 2 * pairs + 14 + variant % 5; step++) {
        history_note_need(b.history, step < pairs + 3 || step > pairs + 7);
        iterate(&b, (double)step);
        coverages |= 1U << history_runs_two_loop(b.history);
        if (step == pairs + 6) {
            check_subspace(&b);
        }
    }
    cr_assert(coverages == 3 && history_runs_two_loop(b.history));
    check_subspace(&b);
    stop(&b);
}

Test(history, products_follow_every_change) {
    static const size_t shapes[][2] = {{1, 1},    {2, 3},    {31, 2},   {64, 8},  {65, 9},
                                       {129, 26}, {513, 17}, {2049, 9}, {8200, 4}};
    for (size_t set = 0; kernels_available(set); set++) {
        for (unsigned i = 0; i < 4 * sizeof shapes / sizeof *shapes; i++) {
            follow_changes(kernels_available(set), shapes[i / 4][0], shapes[i / 4][1], i);
        }
    }
}

static double spoil_last(void *value, size_t first, size_t count, float *d) {
    d[first + count - 1] = *(float *)value;
    return 0;
}

Test(history, a_metric_out_of_range_is_noticed) {
    float values[] = {1e-30F, 1e30F, 0, -1, 9e-31F, 2e30F, INFINITY, NAN, -NAN};
    for (size_t i = 0; i < 3 * sizeof values / sizeof *values; i++) {
        bench b = {.n = 70, .size = 1, .tolerance = 1e-12};
        start(&b, kernels_available(0),
              (span_plan){2, 1, true, 0, i % 3 / 2 ? COVER_ALL : COVER_TWO_LOOP, false, 0, 0});
        precision_set(b.in, i % 3 == 1);
        cr_assert_eq(
            space_rewrite_metric(
                b.in, (metric_request){spoil_last, &values[i / 3], {(double)(i % 2), 1}, true})
                .in_range,
            i < 6);
        stop(&b);
    }
}
