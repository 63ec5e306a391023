#include "engine/lean.h"

#include "engine/columns.h"
#include "engine/rounding.h"
#include "linalg/lean_kernels.h"

#include <math.h>

static size_t g_column(const pair_store *store) { return 2 * store->count; }

static size_t trial_column(const pair_store *store) { return 2 * store->count + 1; }

static const struct lean_kernels *kernels_of(const pair_store *store) {
    return store->plan.kernels->lean[store->single];
}

/* Most loops can stop short of the padding, which is most of a very short vector. */
static void run_pass(const pair_store *store, kernel loop, const void *job, size_t count,
                     double *sums) {
    const size_t row = LEAN_ROW_BYTES / (store->single ? sizeof(float) : sizeof(double));
    pass_plan plan = store->plan;
    plan.length = (store->n + row - 1) & ~(row - 1);
    pass_run(&plan, loop, job, count, sums);
}

static double unit_of_g(const pair_store *store) {
    return column_unit_for(store, sqrt(store_product(store, g_column(store), g_column(store))));
}

static size_t squares_of(const pair_store *store) {
    return store->count < store->lean.reach ? store->count : store->lean.reach;
}

static lean_mix mix_of(const pair_store *store, size_t kind) {
    const pending_mix *mix = &store->lean.mixes[kind];
    if (!store->lean.combines) {
        return (lean_mix){0};
    }
    const size_t newest = store->column_vectors[kind * store->count];
    return (lean_mix){store_vector(store, newest), store_vector(store, mix->older), mix->own,
                      mix->of_older * (store->units[mix->older] / store->units[newest])};
}

static void take_middle_sums(pair_store *store, const double *found) {
    const size_t count = store->count;
    const double unit = *store_unit(store, trial_column(store));
    for (size_t age = 0; age < count; age++) {
        const double *of_y = found + MIDDLE_SUMS + 2 * age;
        const double y_unit = *store_unit(store, count + age);
        store->lean.yr[age] = of_y[0] * (y_unit * unit) * *store_weight(store, age);
        if (age < squares_of(store)) {
            store_set_product(store, count + age, count + age, of_y[1] * y_unit * y_unit);
        }
    }
    if (count > 0) {
        const double s_unit = *store_unit(store, 0);
        store_set_product(store, 0, 0, found[MIDDLE_SS] * s_unit * s_unit);
    }
    store->lean.qr = found[MIDDLE_QR] * unit * unit;
}

bool lean_precondition(pair_store *store, const double *alpha, secant_piece piece, void *user,
                       double *sum) {
    const size_t count = store->count;
    double of_y[SECANT_MAX_MEMORY];
    const lean_middle_job job = {store_basis(store),
                                 {mix_of(store, 0), mix_of(store, 1)},
                                 piece,
                                 user,
                                 store->n,
                                 unit_of_g(store),
                                 of_y,
                                 store_spare_s(store),
                                 squares_of(store)};
    for (size_t age = 0; age < count; age++) {
        of_y[age] =
            -alpha[age] * *store_weight(store, age) * (*store_unit(store, count + age) / job.unit);
    }
    run_pass(store, kernels_of(store)->middle, &job, MIDDLE_SUMS + 2 * count, store->scratch);
    const bool in_range = store->scratch[MIDDLE_OUT_OF_RANGE] == 0;
    store->lean.has_gram = store->lean.wants_gram;
    if (store->lean.has_gram) {
        team_add(store->team, store->triangles, store_sum_whole(store));
    }
    team_sum(store->team, store->scratch, MIDDLE_SUMS + 2 * count);
    *store_unit(store, trial_column(store)) = job.unit;
    take_middle_sums(store, store->scratch);
    store->lean.combines = false;
    store->lean.has_r = true;
    *sum = store->scratch[MIDDLE_PIECE];
    return in_range;
}

/* Its sums go where the full pass leaves them, as the pair's do, so that both enter the store
 * alike. They wait there for a reduction. */
static void run_step(pair_store *store, size_t terms, double of_itself, const double *of_s,
                     double size) {
    double *own_unit = store_unit(store, trial_column(store));
    const double unit = column_unit_for(store, size);
    double in_units[SECANT_MAX_MEMORY];
    for (size_t age = 0; age < terms; age++) {
        in_units[age] = of_s[age] * (*store_unit(store, age) / unit);
    }
    const lean_step_job job = {
        store_basis(store), terms, of_itself * (*own_unit / unit), in_units,
        store->x,           unit,  store_spare_s(store),           store->x_trial};
    double found[LEAN_STEP_SUMS];
    run_pass(store, kernels_of(store)->step, &job, LEAN_STEP_SUMS, found);
    *own_unit = unit;
    store->lean.has_r = false;
    store->step_sums[0] = found[STEP_S_OLDER_S] * unit * *store_unit(store, 0);
    store->step_sums[trial_column(store)] = found[STEP_SS] * unit * unit;
    team_add(store->team, store->step_sums, store->count > 0);
    team_add(store->team, &store->step_sums[trial_column(store)], 1);
}

double lean_step(pair_store *store, double of_r, const double *of_s, double size) {
    run_step(store, store->count, of_r, of_s, size);
    team_meet(store->team);
    return store->step_sums[trial_column(store)];
}

/* The measured sᵀs comes with lean_measure's reduction; `ss` stands in until then. */
static trial_products describe_step(pair_store *store, double ss, double slope) {
    store->step_sums[g_column(store)] = slope;
    return (trial_products){ss, NAN, NAN, slope, NAN, NAN, NAN, 0};
}

trial_products lean_finish_step(pair_store *store, double share, double whole_slope) {
    const double ss = store->step_sums[trial_column(store)];
    if (share < 1) {
        run_step(store, 0, share, NULL, share * sqrt(ss));
    }
    return describe_step(store, share * share * ss, share * whole_slope);
}

/* The model's coefficients can cancel far more than those of the loops, so the sum is made in
 * double precision, and then rounded. */
trial_products lean_any_step(pair_store *store, const double *coefficients) {
    if (!store->single) {
        store->lean.has_r = false;
        return store_step(store, coefficients);
    }
    double slope = columns_combine(store, coefficients, store->x_trial);
    team_add(store->team, &slope, 1);
    const double norm = columns_norm(store, store->x_trial, true);
    column_write_step(store, store->x_trial, norm);
    run_step(store, 0, 1, NULL, *store_unit(store, trial_column(store)));
    return describe_step(store, norm * norm, slope);
}

/* Returns the unit of y, which is that of g unless the new g is too far from the old in size. */
static double run_pair(pair_store *store, double *found) {
    lean_pair_job job = {store_basis(store), store->g_trial, unit_of_g(store), store_spare_s(store),
                         store_spare_y(store)};
    const size_t sums = LEAN_PAIR_SUMS + 2 * store->count;
    run_pass(store, kernels_of(store)->pair, &job, sums, found);
    team_sum(store->team, found, sums);
    const double square = found[LEAN_YY] + found[LEAN_GG];
    if (store->single && !(square < SINGLE_SQUARE && square > 1 / SINGLE_SQUARE) &&
        isfinite(found[LEAN_PLAIN_GG])) {
        const double before = columns_norm(store, store->g, false);
        job.unit = column_unit_for(store, fmax(before, columns_norm(store, store->g_trial, false)));
        run_pass(store, kernels_of(store)->pair, &job, sums, found);
        team_sum(store->team, found, sums);
    }
    return store->units[store->slots + store->order[store->count]] = job.unit;
}

void lean_measure(pair_store *store, trial_products *trial) {
    const size_t count = store->count;
    const size_t s = trial_column(store);
    const double *found = store->scratch;
    const double unit = run_pair(store, store->scratch);
    const double s_unit = *store_unit(store, s);
    double *sums = store->pair_sums;
    double *own = sums + 2 * s + 2;
    for (size_t i = 0; i < 2 * count; i++) {
        sums[i] = found[LEAN_PAIR_SUMS + i] * unit * *store_unit(store, i / 2);
    }
    if (count > 0) {
        sums[2 * count] = found[LEAN_Y_OLDER_Y] * unit * *store_unit(store, count);
        store->step_sums[count] = found[LEAN_S_OLDER_Y] * s_unit * *store_unit(store, count);
    }
    trial->ss = store->step_sums[s];
    trial->sy = sums[2 * s] = found[LEAN_SY] * s_unit * unit;
    trial->slope_new = sums[2 * s + 1] = found[LEAN_SG] * s_unit * unit;
    trial->absolute_sy = found[LEAN_ABSOLUTE_SY] * s_unit * unit;
    trial->yy = own[SUM_YY] = found[LEAN_YY] * unit * unit;
    trial->gg_new = own[SUM_PLAIN_GG] = found[LEAN_PLAIN_GG];
    /* It only gives the next unit. It underflows if g has shrunk by many orders. */
    own[SUM_GG] = found[LEAN_GG] > 0 ? found[LEAN_GG] * unit * unit : trial->gg_new;
}
