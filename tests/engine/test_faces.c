/* Steps in a box, against the dense BFGS matrix of the pairs that the evaluations show. */
#include "objectives.h"
#include "oracle.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static struct {
    matrix a, b; /* the Hessian, and the model of it */
    double centre[DIM], lower[DIM], upper[DIM];
    double x[DIM], g[DIM], x_trial[DIM], g_trial[DIM];
    int evaluations, bent, best_on_face;
} seen;

static double objective(size_t n, const double *x, double *g, void *user) {
    (void)user;
    double offset[DIM];
    for (size_t i = 0; i < n; i++) {
        offset[i] = x[i] - seen.centre[i];
    }
    multiply(&seen.a, offset, g);
    const bool is_start = seen.evaluations++ == 0;
    memcpy(is_start ? seen.x : seen.x_trial, x, sizeof seen.x);
    memcpy(is_start ? seen.g : seen.g_trial, g, sizeof seen.g);
    return dot(offset, g) / 2;
}

static bool is_at_bound(const double *x, size_t i) {
    return x[i] == seen.lower[i] || x[i] == seen.upper[i];
}

static void note_face(const double *s, const double *bs, const secant_trial *trial) {
    bool is_bent = false;
    double residual = 0;
    for (size_t i = 0; i < DIM; i++) {
        is_bent |= is_at_bound(seen.x_trial, i) && s[i] != 0;
        residual += is_at_bound(seen.x_trial, i) ? 0 : fabs(seen.g[i] + bs[i]);
    }
    if (is_bent && trial->step_norm < 0.99 * trial->radius) {
        seen.bent++;
        seen.best_on_face += residual < 1e-7 * sqrt(dot(seen.g, seen.g));
    }
}

static void check_step(secant_context *context, const secant_pairs *pairs,
                       const secant_offer *offer, secant_revision *revision) {
    (void)context, (void)pairs, (void)revision;
    double s[DIM], y[DIM], bs[DIM];
    for (size_t i = 0; i < DIM; i++) {
        const bool held = seen.x[i] == (seen.g[i] > 0 ? seen.lower[i] : seen.upper[i]);
        s[i] = seen.x_trial[i] - seen.x[i];
        y[i] = held ? 0 : seen.g_trial[i] - seen.g[i];
    }
    multiply(&seen.b, s, bs);
    const double sbs = dot(s, bs), slope = dot(s, seen.g);
    cr_assert_float_eq(offer->sbs, sbs, 1e-6 * sbs);
    cr_assert_float_eq(offer->trial->predicted, -slope - sbs / 2, -1e-6 * slope);
    cr_assert_float_eq(offer->trial->slope_new, dot(s, seen.g_trial), -1e-9 * slope);
    cr_assert(offer->trial->predicted > 0 && sqrt(dot(s, s)) <= 1.000001 * offer->trial->radius);
    note_face(s, bs, offer->trial);
    for (size_t i = 0; i < (size_t)DIM * DIM; i++) {
        const size_t row = i / DIM, column = i % DIM;
        seen.b.at[row][column] += y[row] * y[column] / dot(s, y) - bs[row] * bs[column] / sbs;
    }
    if (offer->accepted) {
        memcpy(seen.x, seen.x_trial, sizeof seen.x);
        memcpy(seen.g, seen.g_trial, sizeof seen.g);
    }
}

static void open_plainly(secant_context *context, secant_opening *opening) {
    (void)context, (void)opening;
}

static void take_image(secant_context *context, const secant_pairs *pairs,
                       const secant_offer *offer, secant_revision *revision) {
    (void)context, (void)offer;
    revision->y[pairs->count] = revision->y_of_bs = 0.5;
}

static void check_image(secant_context *context, const secant_pairs *pairs,
                        const secant_offer *offer, secant_revision *revision) {
    (void)revision;
    cr_assert_float_eq(secant_sy(pairs, 0, 0), (offer->sy + offer->sbs) / 2, 1e-6 * offer->sbs);
    cr_assert_lt(context->run->zeta, 1e4, "the Hessian's eigenvalues are below 100");
    seen.bent++;
}

static void add_plugins(void) {
    static const secant_plugin plugins[] = {
        {SECANT_PAIRS, "check_step", .revise = check_step},
        {SECANT_PAIRS, "take_image", .revise = take_image},
        {SECANT_PAIRS, "check_image", .revise = check_image},
        {SECANT_FIRST_STEP, "plain", .first_step = open_plainly}};
    for (size_t i = 0; i < sizeof plugins / sizeof *plugins; i++) {
        cr_assert_eq(secant_registry_add(shipped_registry(), &plugins[i], NULL, NULL), SECANT_OK);
    }
}

static void run_cases(const char *settings) {
    for (unsigned seed = 1; seed <= 100; seed++) {
        seed_random(seed);
        seen.a = seen.b = scalar_matrix(1);
        seen.evaluations = 0;
        for (size_t term = 0; term < 4; term++) {
            double v[DIM];
            fill_gaussian(DIM, v);
            for (size_t i = 0; i < (size_t)DIM * DIM; i++) {
                seen.a.at[i / DIM][i % DIM] += v[i / DIM] * v[i % DIM];
            }
        }
        double x[DIM] = {0};
        for (size_t i = 0; i < DIM; i++) {
            seen.centre[i] = gaussian();
            seen.lower[i] = -uniform(0.01, 1);
            seen.upper[i] = uniform(0.01, 1);
        }
        minimise_task(settings, (secant_task){.n = DIM,
                                              .x = x,
                                              .objective = objective,
                                              .lower = seen.lower,
                                              .upper = seen.upper});
    }
}

#define PLAIN_BFGS                                                                                 \
    "best update=lbfgs init=identity scaling=none first_step=plain memory=10 max_iterations=10 "   \
    "stop_rule=relative projection=subspace "

Test(faces, the_prediction_is_the_dense_models_and_a_bent_step_minimises_it_on_its_face,
     .init = add_plugins) {
    run_cases(PLAIN_BFGS "pairs=check_step");
    const int by_default = seen.best_on_face;
    seen.bent = seen.best_on_face = 0;
    run_cases(PLAIN_BFGS "pairs=check_step face_share=1 faces=100");
    cr_assert(seen.bent > 100 && seen.best_on_face > 0.9 * seen.bent &&
                  by_default < seen.best_on_face,
              "%d, and %d of %d", by_default, seen.best_on_face, seen.bent);
}

Test(faces, a_rule_gets_bs_for_a_step_outside_the_span, .init = add_plugins) {
    run_cases("best stop_rule=relative gtol=1e-4 pairs=take_image,check_image");
    cr_assert_gt(seen.bent, 500);
}
