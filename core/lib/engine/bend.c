/* Fits a step to the box, with no evaluation. The step is cut off at the bounds. If that loses much
 * of what the model promised, it is solved for again over the variables that are still free. It
 * must then promise as much as a step along the projected gradient does, which keeps a variable
 * that is close to a bound from jamming the run. */
#include "engine/engine.h"
#include "engine/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

/* The coordinates z of the trial step in the model, less a part whose products are `except`. */
static void locate_step(engine_state *engine, const double *except, double *z) {
    const pair_store *store = &engine->store;
    const size_t count = store->count;
    double *products = engine->scratch;
    for (size_t c = 0; c < 2 * count; c++) {
        const double weight = c < count ? 1 : *store_weight(store, c - count);
        products[c] = weight * store->step_sums[c] - (except ? except[c] : 0);
    }
    model_locate(&engine->model, products, products + count, z);
    z[engine->model.view.rank] = 0;
}

/* Makes engine->step describe the trial step. Its part outside the range of Ψ has the eigenvalue
 * ζᶜ. */
static void describe_trial(engine_state *engine) {
    const double *lambda = engine->model.lambda;
    const size_t rank = engine->model.view.rank;
    secant_step *step = &engine->step;
    locate_step(engine, NULL, step->z);
    double sbs =
        lambda[rank] * larger_of(0, engine->products.ss - small_dot(rank, step->z, step->z));
    for (size_t i = 0; i < rank; i++) {
        sbs += lambda[i] * step->z[i] * step->z[i];
    }
    step->decrease = -engine->products.slope - sbs / 2;
    step->norm = sqrt(engine->products.ss);
}

void engine_project_step(engine_state *engine) {
    engine->products = (engine->store.lean.is_on ? lean_any_step : store_step)(
        &engine->store, engine->coefficients);
    if (engine->products.stopped > 0) {
        describe_trial(engine);
    }
}

/* The part d of the step that ends on bounds adds Bd to the gradient of the other variables. On
 * those, Bd = (B − ζᶜI)d lies in the range of Ψ. */
static void shift_gradient(engine_state *engine, face *on) {
    spectral_model *model = &engine->model;
    double *z = engine->inner.step.z;
    locate_step(engine, on->with_s, z);
    for (size_t i = 0; i < model->view.rank; i++) {
        z[i] *= model->lambda[i] - model->lambda[model->view.rank];
    }
    model_expand(model, z, engine->inner.shift);
    face_shift_gradient(&engine->store, on, engine->inner.shift);
}

/* The free variables get the share of Δ that the stopped ones have left of the length `allowed`. */
static bool solve_on_face(engine_state *engine, size_t stopped, double allowed) {
    face_solve *inner = &engine->inner;
    const size_t span = 2 * engine->store.count;
    face on = face_of_step(&engine->store, stopped);
    const double used = larger_of(0, engine->products.ss - on.with_s[span + 1]);
    const double left = sqrt(larger_of(LENGTH_ROUNDING, 1 - used / (allowed * allowed)));
    shift_gradient(engine, &on);
    inner->model.compact = engine->model.compact;
    if (!engine_decompose(engine, &inner->model, &on) ||
        !engine_minimize_model(engine, &inner->model, left * engine->run->view.radius, &inner->step,
                               inner->coefficients)) {
        return false;
    }
    small_add(span, inner->coefficients, inner->coefficients[span], inner->shift);
    engine->products = store_step_again(&engine->store, inner->coefficients);
    describe_trial(engine);
    return true;
}

/* Goes on from a step that has been cut off. */
static bool follow_faces(engine_state *engine, double allowed) {
    size_t stopped = 0;
    const int most = (int)engine->run->settings[KEY_FACES];
    for (int faces = 0; faces < most && engine->products.stopped > 0; faces++) {
        stopped += engine->products.stopped;
        if (stopped < engine->model.n && !solve_on_face(engine, stopped, allowed)) {
            return false;
        }
    }
    return true;
}

/* The step −t·g that is best within Δ, and what it would promise if there were no bounds. */
typedef struct {
    double t, decrease;
} cauchy_step;

static cauchy_step find_cauchy_step(const secant_model *model, double radius) {
    double gg = 0;
    double gbg = 0;
    for (size_t i = 0; i < model->dimension; i++) {
        gg += model->g[i] * model->g[i];
        gbg += model->lambda[i] * model->g[i] * model->g[i];
    }
    const double t = fmin(radius / sqrt(gg), gbg > 0 ? gg / gbg : INFINITY);
    return (cauchy_step){t, t * (gg - t * gbg / 2)};
}

/* Halves it until it promises half of what its slope does, as it would without bounds. */
static void follow_gradient(engine_state *engine, double t) {
    const size_t span = 2 * engine->store.count;
    double *coefficients = memset(engine->inner.coefficients, 0, span * sizeof(double));
    const trial_products *products = &engine->products;
    coefficients[span] = -t;
    do {
        engine->products = store_step(&engine->store, coefficients);
        describe_trial(engine);
        coefficients[span] /= 2;
    } while (products->stopped > 0 && engine->step.decrease < -products->slope / 2);
}

/* There is room for one step only, so the bent one is made again if it proves the better. */
static bool ensure_decrease(engine_state *engine, double allowed) {
    const cauchy_step cauchy = find_cauchy_step(&engine->model.view, engine->run->view.radius);
    const double promised = engine->step.decrease;
    if (promised >= cauchy.decrease) {
        return true;
    }
    follow_gradient(engine, cauchy.t);
    if (!(promised > engine->step.decrease)) {
        return true;
    }
    engine_project_step(engine);
    return follow_faces(engine, allowed);
}

bool engine_bend_step(engine_state *engine) {
    const double allowed = fmax(engine->step.norm, engine->run->view.radius);
    const double enough = engine->run->settings[KEY_FACE_SHARE] * engine->step.decrease;
    engine_project_step(engine);
    const bool going = engine->products.stopped == 0 || engine->step.decrease >= enough ||
                       (follow_faces(engine, allowed) && ensure_decrease(engine, allowed));
    /* The subproblem's own norm may be shorter than the Euclidean one. */
    engine->step.norm = fmin(engine->step.norm, allowed);
    return going;
}
