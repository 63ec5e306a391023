#include "engine/store.h"

#include <math.h>
#include <string.h>

static size_t g_vector(const pair_store *store) { return 2 * store->slots; }

static double *gram_row(const pair_store *store, size_t vector) {
    return store->gram + vector * (g_vector(store) + 1);
}

static void set_gram(pair_store *store, size_t a, size_t b, double product) {
    gram_row(store, a)[b] = gram_row(store, b)[a] = product;
}

double store_product(const pair_store *store, size_t column, size_t other) {
    return gram_row(store, store->column_vectors[column])[store->column_vectors[other]];
}

void store_set_product(pair_store *store, size_t column, size_t other, double product) {
    set_gram(store, store->column_vectors[column], store->column_vectors[other], product);
}

static size_t column_count(const pair_store *store) { return 2 * store->count + 1; }

static size_t spare_slot(const pair_store *store) { return store->order[store->count]; }

static float *vector_of_ones(arena *memory, size_t length) {
    float *ones = arena_take(memory, length, sizeof *ones);
    for (size_t i = 0; ones && i < length; i++) {
        ones[i] = 1;
    }
    return ones;
}

static box_store create_box(const pair_store *store, arena *memory, const box *bounds) {
    const size_t slots = store->slots;
    return (box_store){.bounds = *bounds,
                       .g = store_vector(store, 2 * slots + 4),
                       .g_trial = store_vector(store, 2 * slots + 5),
                       .held = arena_take(memory, store->plan.length, 1),
                       .held_trial = arena_take(memory, store->plan.length, 1),
                       .pair_numbers = arena_doubles(memory, slots * (3 * slots + 2))};
}

void store_create(pair_store *store, arena *memory, const box *bounds, size_t pairs, int threads,
                  bool scaled) {
    const size_t n = bounds->n;
    const size_t slots = pairs + 1;
    const size_t vectors = 2 * slots + (box_exists(bounds) ? 6 : 4);
    const size_t pair_sums = 4 * slots + BOX_PAIR_OWN_SUMS;
    const size_t all_sums = pair_sums + 3 * slots * slots;
    const size_t most_sums = all_sums < KERNEL_MAX_SUMS ? all_sums : KERNEL_MAX_SUMS;
    *store = (pair_store){
        .plan = pass_plan_create(memory, n, vectors, most_sums, threads),
        .n = n,
        .slots = slots,
        .gram = arena_doubles(memory, (2 * slots + 1) * (2 * slots + 1)),
        .weights = arena_doubles(memory, slots),
        .ends = arena_take(memory, slots, sizeof(step_ends)),
        .order = arena_take(memory, slots + 1, sizeof(size_t)),
        .terms = arena_take(memory, 4 * slots + 2, sizeof(kernel_term)),
        .columns = arena_take(memory, 2 * slots + 2, sizeof(double *)),
        .column_vectors = arena_take(memory, 2 * slots + 2, sizeof(size_t)),
        .step_sums = arena_doubles(memory, 2 * slots + 1),
        .pair_sums = arena_doubles(memory, pair_sums),
        .measured = arena_doubles(memory, 4 * (slots + 1) * (slots + 1)),
        .scratch = arena_doubles(memory, most_sums),
        .pair_numbers = arena_doubles(memory, slots * (3 * slots + 6)),
    };
    store->vectors = pass_vectors(memory, &store->plan, vectors);
    for (size_t slot = 0; store->order && slot < slots; slot++) {
        store->order[slot] = slot;
    }
    if (store->vectors) {
        store->g = store_vector(store, 2 * slots);
        store->g_trial = store_vector(store, 2 * slots + 1);
        store->x = store_vector(store, 2 * slots + 2);
        store->x_trial = store_vector(store, 2 * slots + 3);
        store->metric = scaled ? vector_of_ones(memory, store->plan.length) : NULL;
        store->box = box_exists(bounds) ? create_box(store, memory, bounds) : (box_store){0};
    }
}

static void list_columns(pair_store *store) {
    const size_t count = store->count;
    size_t *vectors = store->column_vectors;
    for (size_t age = 0; age < count; age++) {
        vectors[age] = store->order[age];
        vectors[count + age] = store->slots + store->order[age];
    }
    vectors[2 * count] = g_vector(store);
    vectors[2 * count + 1] = spare_slot(store);
    for (size_t c = 0; c < 2 * count + 2; c++) {
        store->columns[c] = c == 2 * count ? store->g : store_vector(store, vectors[c]);
    }
}

static void publish_ends(pair_store *store, double *numbers) {
    const size_t count = store->count;
    for (size_t i = 0; i < count; i++) {
        const step_ends *ends = &store->ends[store->order[i]];
        numbers[i] = ends->f;
        numbers[count + i] = ends->f_new;
        numbers[2 * count + i] = ends->slope;
        numbers[3 * count + i] = ends->slope_new;
    }
    store->pairs.f = numbers;
    store->pairs.f_new = store->pairs.f + count;
    store->pairs.slope = store->pairs.f_new + count;
    store->pairs.slope_new = store->pairs.slope + count;
}

void store_publish(pair_store *store, bool weighted) {
    const size_t count = store->count;
    const size_t *s = store->column_vectors;
    const size_t *y = s + count;
    const double *g = gram_row(store, g_vector(store));
    double *weights = store->scratch;
    double *ss = store->pair_numbers;
    double *sy = ss + count * count;
    double *yy = sy + count * count;
    double *sg = yy + count * count;
    double *yg = sg + count;
    for (size_t i = 0; i < count; i++) {
        weights[i] = weighted ? store->weights[s[i]] : 1;
    }
    for (size_t i = 0; i < count; i++) {
        const double *of_s = gram_row(store, s[i]);
        const double *of_y = gram_row(store, y[i]);
        for (size_t j = 0; j < count; j++) {
            ss[i * count + j] = of_s[s[j]];
            sy[i * count + j] = of_s[y[j]] * weights[j];
            yy[i * count + j] = of_y[y[j]] * (weights[i] * weights[j]);
        }
        sg[i] = g[s[i]];
        yg[i] = g[y[i]] * weights[i];
    }
    store->pairs =
        (secant_pairs){sizeof(secant_pairs), count, ss, sy, yy, sg, yg, .gg = g[g_vector(store)]};
    publish_ends(store, yg + count);
}

static const double *own_sums(const pair_store *store) {
    return store->pair_sums + 2 * column_count(store) + 2;
}

/* In a box it also finds the trial's mask, and writes `free_g`. */
static void run_pair_pass(pair_store *store, const double *x, const double *g, double *free_g) {
    box_store *in = &store->box;
    const size_t count = column_count(store);
    const kernel_set *kernels = store->plan.kernels;
    const pair_job job = {store_basis(store),
                          store->columns[count],
                          g,
                          store_vector(store, store->slots + spare_slot(store)),
                          {in->bounds, x, in->held, in->held_trial, free_g}};
    pass_run(&store->plan, in->g ? kernels->box_pair : kernels->pair, &job,
             2 * count + 2 + (in->g ? BOX_PAIR_OWN_SUMS : PAIR_OWN_SUMS), store->pair_sums);
}

/* Makes the point of the last pair pass the iterate. */
static void take_box_sums(pair_store *store) {
    box_store *in = &store->box;
    uint8_t *kept = in->held;
    in->held = in->held_trial;
    in->held_trial = kept;
    in->held_count = (size_t)own_sums(store)[SUM_HELD];
    in->active_count = (size_t)own_sums(store)[SUM_ACTIVE];
    store->gnorm = sqrt(own_sums(store)[SUM_PROJECTED]);
}

void store_start(pair_store *store) {
    list_columns(store);
    if (store->box.g) {
        run_pair_pass(store, store->x, store->box.g, store->g);
        take_box_sums(store);
    }
    const double gg = store->plan.kernels->squared_norm(store->n, store->g);
    set_gram(store, g_vector(store), g_vector(store), gg);
    store->gnorm = store->box.g && isfinite(gg) ? store->gnorm : sqrt(gg);
    store_publish(store, true);
}

/* The coefficients of the stored vectors, from those of the weighted ones. */
static const double *apply_weights(const pair_store *store, const double *coefficients) {
    for (size_t c = 0; c < column_count(store); c++) {
        const bool is_y = c >= store->count && c < 2 * store->count;
        store->scratch[c] = coefficients[c] * (is_y ? *store_weight(store, c - store->count) : 1);
    }
    return store->scratch;
}

static trial_products make_step(pair_store *store, const double *coefficients, const uint8_t *held,
                                const double *stay) {
    const size_t count = column_count(store);
    const kernel_set *kernels = store->plan.kernels;
    const step_job job = {
        store_basis(store), apply_weights(store, coefficients),
        store->x,           store_vector(store, spare_slot(store)),
        store->x_trial,     {store->box.bounds, held, stay, store->box.held_trial}};
    double *sums = store->step_sums;
    pass_run(&store->plan, held ? kernels->box_step : kernels->step, &job, count + (held ? 2 : 1),
             sums);
    return (trial_products){sums[count], NAN, NAN, sums[count - 1],
                            NAN,         NAN, NAN, held ? (size_t)sums[count + 1] : 0};
}

trial_products store_step(pair_store *store, const double *coefficients) {
    return make_step(store, coefficients, store->box.held, store->x);
}

trial_products store_step_again(pair_store *store, const double *coefficients) {
    return make_step(store, coefficients, store->box.held_trial, store->x_trial);
}

static double plain_gg(const pair_store *store) {
    return own_sums(store)[store->metric ? SUM_PLAIN_GG : SUM_GG];
}

void store_measure(pair_store *store, trial_products *trial) {
    const size_t count = column_count(store);
    run_pair_pass(store, store->x_trial, store_whole_g_trial(store), store->g_trial);
    trial->sy = store->pair_sums[2 * count];
    trial->slope_new = store->box.g ? own_sums(store)[SUM_SLOPE] : store->pair_sums[2 * count + 1];
    trial->yy = own_sums(store)[SUM_YY];
    trial->gg_new = plain_gg(store);
    trial->absolute_sy = own_sums(store)[SUM_ABSOLUTE_SY];
}

double store_product_with_y(const pair_store *store, const double *coefficients) {
    const double *weighted = apply_weights(store, coefficients);
    double product = 0;
    for (size_t c = 0; c < column_count(store); c++) {
        product += weighted[c] * store->pair_sums[2 * c];
    }
    return product;
}

static void swap_vectors(double **a, double **b) {
    double *kept = *a;
    *a = *b;
    *b = kept;
}

static void enter_pair(pair_store *store) {
    const size_t y = store->slots + spare_slot(store);
    for (size_t c = 0; c <= column_count(store); c++) {
        set_gram(store, store->column_vectors[c], spare_slot(store), store->step_sums[c]);
        set_gram(store, store->column_vectors[c], y, store->pair_sums[2 * c]);
    }
    set_gram(store, y, y, own_sums(store)[SUM_YY]);
    store->weights[spare_slot(store)] = 1;
}

static void move_to_trial(pair_store *store) {
    const size_t g = g_vector(store);
    for (size_t c = 0; c <= column_count(store); c++) {
        set_gram(store, store->column_vectors[c], g, store->pair_sums[2 * c + 1]);
    }
    set_gram(store, store->slots + spare_slot(store), g, own_sums(store)[SUM_YG]);
    set_gram(store, g, g, own_sums(store)[SUM_GG]);
    store->gnorm = sqrt(plain_gg(store));
    swap_vectors(&store->x, &store->x_trial);
    swap_vectors(&store->g, &store->g_trial);
    if (store->box.g) {
        swap_vectors(&store->box.g, &store->box.g_trial);
        take_box_sums(store);
    }
}

void store_enter(pair_store *store, step_ends ends, bool move) {
    const size_t slot = spare_slot(store);
    enter_pair(store);
    if (move) {
        move_to_trial(store);
    }
    store->ends[slot] = ends;
    memmove(store->order + 1, store->order, store->count++ * sizeof *store->order);
    store->order[0] = slot;
    list_columns(store);
}

void store_append(pair_store *store, const double *s, const double *y, double weight,
                  step_ends ends) {
    const size_t slot = spare_slot(store);
    memcpy(store_vector(store, slot), s, store->n * sizeof *s);
    memcpy(store_vector(store, store->slots + slot), y, store->n * sizeof *y);
    store->weights[slot] = weight;
    store->ends[slot] = ends;
    store->count++;
    list_columns(store);
}

void store_drop(pair_store *store, size_t age) {
    const size_t slot = store->order[age];
    memmove(store->order + age, store->order + age + 1,
            (--store->count - age) * sizeof *store->order);
    store->order[store->count] = slot;
    list_columns(store);
}
