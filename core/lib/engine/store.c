#include "engine/store.h"

#include <math.h>
#include <string.h>

static size_t g_vector(const pair_store *store) { return 2 * store->slots; }

static void set_gram(pair_store *store, size_t a, size_t b, double product) {
    store_gram_row(store, a)[b] = store_gram_row(store, b)[a] = product;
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

/* S and Y are followed by g, x and their trials, and then by the two whole gradients of a box. */
static void create_vectors(pair_store *store, arena *memory, const box *bounds, size_t count) {
    const size_t length = store->plan.length;
    const size_t first = 2 * store->slots;
    store->stride = pass_stride(length);
    store->vectors = pass_vectors(memory, count * store->stride);
    if (!store->vectors) {
        return;
    }
    store->g = store_vector(store, first);
    store->g_trial = store_vector(store, first + 1);
    store->x = store_vector(store, first + 2);
    store->x_trial = store_vector(store, first + 3);
    if (box_exists(bounds)) {
        store->box = (box_store){.bounds = *bounds,
                                 .g = store_vector(store, first + 4),
                                 .g_trial = store_vector(store, first + 5),
                                 .held = arena_take(memory, length, 1),
                                 .held_trial = arena_take(memory, length, 1)};
    }
}

void store_create(pair_store *store, arena *memory, const box *bounds, store_form form) {
    const size_t n = bounds->n;
    const size_t slots = form.pairs + 1;
    const size_t vectors = 2 * slots + (box_exists(bounds) ? 6 : 4);
    const size_t pair_sums = 4 * slots + BOX_PAIR_OWN_SUMS;
    const size_t all_sums = pair_sums + 3 * slots * slots;
    const size_t most_sums = all_sums < KERNEL_MAX_SUMS ? all_sums : KERNEL_MAX_SUMS;
    *store = (pair_store){
        .plan = pass_plan_create(memory, n, vectors, most_sums, form.threads,
                                 form.may_be_single ? 2 * KERNEL_TILE : KERNEL_TILE),
        .team = form.team,
        .n = n,
        .whole_n = n + form.other_n,
        .slots = slots,
        .units = arena_doubles(memory, 2 * slots + 1),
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
        .triangles = arena_doubles(memory, 3 * (slots + 1) * (slots + 1)),
        .scratch = arena_doubles(memory, most_sums),
        .published = {{arena_doubles(memory, slots * (3 * slots + 6)), 0},
                      {arena_doubles(memory, slots * (3 * slots + 6)), 0}},
        .face_numbers = arena_doubles(memory, slots * (3 * slots + 2)),
        .lean = {.is_on = form.lean,
                 .reach = form.reach,
                 .may_be_single = form.may_be_single,
                 .wants_gram = form.team != NULL,
                 .yr = arena_doubles(memory, slots)},
    };
    create_vectors(store, memory, bounds, vectors);
    if (memory->failed) {
        return;
    }
    for (size_t slot = 0; slot < slots; slot++) {
        store->order[slot] = slot;
    }
    for (size_t vector = 0; vector <= 2 * slots; vector++) {
        store->units[vector] = 1;
    }
    store->metric = form.scaled ? vector_of_ones(memory, store->plan.length) : NULL;
}

static void list_columns(pair_store *store) {
    const size_t count = store->count;
    const size_t slots = store->slots;
    size_t *restrict vectors = store->column_vectors;
    const double **restrict columns = store->columns;
    for (size_t age = 0; age < count; age++) {
        vectors[age] = store->order[age];
        vectors[count + age] = slots + store->order[age];
        columns[age] = store_vector(store, vectors[age]);
        columns[count + age] = store_vector(store, vectors[count + age]);
    }
    vectors[2 * count] = g_vector(store);
    columns[2 * count] = store->g;
    vectors[2 * count + 1] = spare_slot(store);
    columns[2 * count + 1] = store_spare_s(store);
}

static const double *own_sums(const pair_store *store) {
    return store->pair_sums + 2 * column_count(store) + 2;
}

/* In a box it also finds the trial's mask, and writes `free_g`. Its sums wait for a reduction. */
static void run_pair_pass(pair_store *store, const double *x, const double *g, double *free_g) {
    box_store *in = &store->box;
    const size_t count = column_count(store);
    const kernel_set *kernels = store->plan.kernels;
    const pair_job job = {store_basis(store),
                          store->columns[count],
                          g,
                          store_spare_y(store),
                          {in->bounds, x, in->held, in->held_trial, free_g}};
    const size_t sums = 2 * count + 2 + (in->g ? BOX_PAIR_OWN_SUMS : PAIR_OWN_SUMS);
    pass_run(&store->plan, in->g ? kernels->box_pair : kernels->pair, &job, sums, store->pair_sums);
    team_add(store->team, store->pair_sums, sums);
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
    }
    const double gg =
        team_total(store->team, store->plan.kernels->squared_norm(store->n, store->g));
    if (store->box.g) {
        take_box_sums(store);
    }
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
        store->x,           store_spare_s(store),
        store->x_trial,     {store->box.bounds, held, stay, store->box.held_trial}};
    double *sums = store->step_sums;
    const size_t sum_count = count + (held ? 2 : 1);
    pass_run(&store->plan, held ? kernels->box_step : kernels->step, &job, sum_count, sums);
    team_sum(store->team, sums, sum_count);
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
    team_meet(store->team);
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
    memcpy(store_spare_s(store), s, store->n * sizeof *s);
    memcpy(store_spare_y(store), y, store->n * sizeof *y);
    store->weights[slot] = weight;
    store->ends[slot] = ends;
    store->count++;
    list_columns(store);
}

void store_drop(pair_store *store, size_t age) {
    const size_t slot = store->order[age];
    store->lean.combines &= age > 0;
    memmove(store->order + age, store->order + age + 1,
            (--store->count - age) * sizeof *store->order);
    store->order[store->count] = slot;
    list_columns(store);
}
