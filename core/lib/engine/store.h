/* Owns every long vector, and keeps the Gram matrix of V = [S Y g] up to date. Steps are given as
 * coefficients in V, with the newest pair first. */
#ifndef SECANT_ENGINE_STORE_H
#define SECANT_ENGINE_STORE_H

#include "linalg/passes.h"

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
    double *pair_numbers;   /* of a face */
} box_store;

/* There are memory + 1 slots: the spare one takes the trial pair, so that nothing is lost if that
 * pair is turned down. Slot k holds the vectors k (its s) and slots + k (its y). */
typedef struct {
    pass_plan plan;
    size_t n, slots, count;
    size_t *order; /* the slots by age; the spare one follows the oldest pair's */
    double *vectors, *x, *x_trial, *g, *g_trial;
    double *gram;    /* by vector; g comes after the slots */
    double *weights; /* by slot: the model sees weight·y, so a correction takes no pass */
    step_ends *ends; /* by slot */
    double gnorm;    /* Euclidean, whatever the metric; with bounds, of the projected gradient */
    float *metric;   /* NULL without a scaling */
    box_store box;   /* zeros without bounds */

    /* V's columns, then the trial s. */
    const double **columns;
    size_t *column_vectors;

    double *step_sums, *pair_sums; /* of the two passes */
    double *measured; /* by store_measure_gram: a row of 2·count + 2 entries for each column */
    double *scratch;
    kernel_term *terms;
    secant_pairs pairs; /* as plugins see them, once published */
    double *pair_numbers;
} pair_store;

/* The products of a trial pair that the engine judges a step by. */
typedef struct {
    double ss, sy, yy, slope, slope_new, gg_new;
    double absolute_sy; /* Σ|sᵢyᵢ|, with a scaling */
    size_t stopped;     /* variables that the step ran into their bounds */
} trial_products;

/* Check memory->failed afterwards. */
void store_create(pair_store *store, arena *memory, const box *bounds, size_t pairs, int threads,
                  bool scaled);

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

/* Adds a pair as the oldest. Its products are then set one by one, or measured with all others. */
void store_append(pair_store *store, const double *s, const double *y, double weight,
                  step_ends ends);
void store_measure_all(pair_store *store);

/* Brings store->pairs up to date, with the weights or without. */
void store_publish(pair_store *store, bool weighted);

/* Fills store->measured with the products of the first columns, by gram or held_gram. The second
 * does so from the sums of a job that has been run. */
void store_measure_gram(pair_store *store, kernel loop, const uint8_t *held, size_t columns);
void store_take_gram(pair_store *store, const gram_job *job, const double *sums);

/* Replaces the newest pair by two combinations of V's columns, which leave the weights out. */
void store_combine(pair_store *store, const double *of_s, const double *of_y);

/* As secant_scaling's `rewrite`; `sum` gets the pieces' sum. Returns whether D is within range. */
bool store_rewrite_metric(pair_store *store, secant_piece piece, void *user, double *sum);

/* Columns are those of V. */
static inline double *store_vector(const pair_store *store, size_t vector) {
    return store->vectors + vector * pass_stride(&store->plan);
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

double store_product(const pair_store *store, size_t column, size_t other);
void store_set_product(pair_store *store, size_t column, size_t other, double product);

#endif
