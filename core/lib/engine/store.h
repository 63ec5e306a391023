/* Owns every long vector, and keeps the Gram matrix of V = [S Y g] up to date. Steps are given as
 * coefficients in V, with the newest pair first. */
#ifndef SECANT_ENGINE_STORE_H
#define SECANT_ENGINE_STORE_H

#include "linalg/passes.h"
#include "run/ranks/team.h"

#include <secant/plugin.h>

/* f and gᵀs at both ends of a step. */
typedef struct {
    double f, f_new, slope, slope_new;
} step_ends;

/* With bounds, V's g is 0 in the variables that are held at theirs. */
typedef struct {
    box bounds;
    double *g, *g_trial;        /* whole, as the objective gave them */
    uint8_t *held, *held_trial; /* at the iterate; in the step, and then at its end */
    size_t held_count;
    size_t active_count;    /* at a bound, held or not */
    bool held_are_measured; /* their products, by the pass that changed the metric */
} box_store;

/* The newest s or y becomes own·itself + of_older·(the vector `older`). */
typedef struct {
    size_t older;
    double own, of_older;
} pending_mix;

/* A lean store keeps only the products that secant_loops promises, and the rest of its Gram matrix
 * is stale. Its passes are in lean.h. */
typedef struct {
    bool is_on;
    size_t reach;   /* the newest pairs whose yᵀy is kept */
    bool has_r;     /* the spare s holds r = D⁻¹q, where q = g − Yα */
    double *yr, qr; /* Yᵀr, with the weights, and qᵀr */
    bool combines;  /* the newest pair's products are those of `mixes`, which are yet to be made */
    pending_mix mixes[2];
    bool may_be_single;
    bool wants_gram, has_gram; /* all of VᵀV is to ride on lean_precondition's reduction; it has */
    size_t safe_steps;         /* in a row, after which single precision would have done */
} lean_store;

typedef struct {
    size_t pairs;
    int threads;
    bool scaled, lean;
    bool may_be_single; /* only if lean */
    size_t reach;
    rank_team *team;
    size_t other_n; /* the variables of the other ranks */
} store_form;

/* There are memory + 1 slots: the spare one takes the trial pair, so that nothing is lost if that
 * pair is turned down. Slot k holds the vectors k (its s) and slots + k (its y). */
typedef struct {
    pass_plan plan;
    rank_team *team; /* which sums every product and count; NULL on one rank */
    size_t n, whole_n, slots, count;
    size_t stride; /* from a vector to the next */
    bool single;   /* whether S and Y hold floats */
    double *units; /* by vector: it is this power of two times its entries */
    size_t *order; /* the slots by age; the spare one follows the oldest pair's */
    double *vectors, *x, *x_trial, *g, *g_trial;
    double *gram;    /* by vector; g comes after the slots */
    double *weights; /* by slot: the model sees weight·y, so a correction takes no pass */
    step_ends *ends; /* by slot */
    double gnorm;    /* Euclidean, whatever the metric; with bounds, of the projected gradient */
    float *metric;   /* NULL without a scaling */
    box_store box;   /* zeros without bounds */
    lean_store lean;

    /* V's columns, then the trial s. */
    const double **columns;
    size_t *column_vectors;

    double *step_sums, *pair_sums; /* of the two passes */
    double *measured;  /* by store_measure_gram: a row of 2·count + 2 entries for each column */
    double *triangles; /* the sums of several passes, for one reduction */
    double *scratch;
    kernel_term *terms;
    secant_pairs pairs; /* as plugins see them, once published */
    struct {
        double *numbers;
        size_t count; /* of pairs, when they were laid out */
    } published[2];   /* without the weights, and with them */
    double *face_numbers;
} pair_store;

/* The products of a trial pair that the engine judges a step by. */
typedef struct {
    double ss, sy, yy, slope, slope_new, gg_new;
    double absolute_sy; /* Σ|sᵢyᵢ|, with a scaling */
    size_t stopped;     /* variables that the step ran into their bounds */
} trial_products;

/* Check memory->failed afterwards. */
void store_create(pair_store *store, arena *memory, const box *bounds, store_form form);

/* Tells the team how long its reductions are. Returns false for want of memory. */
bool store_size_reductions(const pair_store *store);

/* Where the objective writes its gradient, at the iterate and at the trial point. */
static inline double *store_whole_g(const pair_store *store) {
    return store->box.g ? store->box.g : store->g;
}

static inline double *store_whole_g_trial(const pair_store *store) {
    return store->box.g ? store->box.g_trial : store->g_trial;
}

/* Call once g has been filled in. */
void store_start(pair_store *store);

/* The first pass: s and x_trial. It gives ss and the slope; the rest is NaN. */
trial_products store_step(pair_store *store, const double *coefficients);

/* The same in a box, where the variables that bounds have stopped in this step stay there. */
trial_products store_step_again(pair_store *store, const double *coefficients);

/* The second pass, once g_trial has been filled in: y and its products. */
void store_measure(pair_store *store, trial_products *trial);

/* yᵀV·coefficients, for the trial y. */
double store_product_with_y(const pair_store *store, const double *coefficients);

/* Makes a measured trial's pair the newest, and moves the iterate to its end if `move`. Drop a pair
 * before the next step if that has filled every slot. */
void store_enter(pair_store *store, step_ends ends, bool move);
void store_drop(pair_store *store, size_t age);

/* Adds a pair as the oldest, to a store that is not single. Its products are then set one by one,
 * or measured with all others. */
void store_append(pair_store *store, const double *s, const double *y, double weight,
                  step_ends ends);
void store_measure_all(pair_store *store);

/* Brings store->pairs up to date, with the weights or without. */
void store_publish(pair_store *store, bool weighted);

/* Adds, with the weights, the few products that lean_precondition has since measured. */
void store_publish_squares(pair_store *store);

/* Fills store->measured with the products of the first columns, by gram or held_gram. */
void store_measure_gram(pair_store *store, kernel loop, const uint8_t *held, size_t columns);

/* Its halves, before and after a reduction. The first returns how many sums it has written. */
size_t store_sum_gram(pair_store *store, kernel loop, const uint8_t *held, size_t columns,
                      double *sums);
void store_take_gram(pair_store *store, size_t columns, const double *sums);

/* The same for all of V, over all variables; and its first half, into store->triangles. */
void store_measure_whole(pair_store *store);
size_t store_sum_whole(pair_store *store);

/* Replaces the newest pair by two combinations of V's columns, which leave the weights out. A lean
 * store puts the pass off until lean_precondition. */
void store_combine(pair_store *store, const double *of_s, const double *of_y);

/* As secant_scaling's `rewrite`; `sum` gets the pieces' sum. Returns whether D is within range on
 * this rank. */
bool store_rewrite_metric(pair_store *store, secant_piece piece, void *user, double *sum);

/* The entries of a vector of S or Y, which are floats if the store is `single`. */
static inline double *store_vector(const pair_store *store, size_t vector) {
    return store->vectors + vector * store->stride;
}

static inline double *store_spare_s(const pair_store *store) {
    return store_vector(store, store->order[store->count]);
}

static inline double *store_spare_y(const pair_store *store) {
    return store_vector(store, store->slots + store->order[store->count]);
}

static inline double *store_unit(const pair_store *store, size_t column) {
    return &store->units[store->column_vectors[column]];
}

static inline double *store_weight(const pair_store *store, size_t age) {
    return &store->weights[store->order[age]];
}

/* Whether the products over the free variables differ from the stored ones. */
static inline bool store_has_face(const pair_store *store) {
    return store->box.held_count > 0 && store->count > 0;
}

static inline kernel_basis store_basis(const pair_store *store) {
    return (kernel_basis){store->count, store->columns, store->metric, store->plan.far};
}

static inline double *store_gram_row(const pair_store *store, size_t vector) {
    return store->gram + vector * (2 * store->slots + 1);
}

/* Columns are those of V. */
static inline double store_product(const pair_store *store, size_t column, size_t other) {
    return store_gram_row(store, store->column_vectors[column])[store->column_vectors[other]];
}

static inline void store_set_product(pair_store *store, size_t column, size_t other,
                                     double product) {
    const size_t a = store->column_vectors[column];
    const size_t b = store->column_vectors[other];
    store_gram_row(store, a)[b] = store_gram_row(store, b)[a] = product;
}

#endif
