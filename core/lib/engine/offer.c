/* Offers a trial's pair to the update, and then to each rule for pairs in turn. */
#include "engine/engine.h"
#include "engine/rounding.h"
#include "linalg/small.h"

#include <math.h>
#include <string.h>

/* A step in a box leaves the span of V, so Bs is taken as ζᶜs plus a vector within it. */
static double share_of_s(const engine_state *engine) {
    return box_exists(&engine->run->bounds) ? engine->model.lambda[engine->model.view.rank] : 0;
}

/* Leaves Bs, less that share of s, in engine->scratch, in the model's coordinates. Returns sᵀBs. */
static double apply_model(engine_state *engine) {
    if (!isnan(engine->newton_sbs)) {
        return engine->newton_sbs; /* and nothing in a lean run asks for Bs */
    }
    const secant_model *model = &engine->model.view;
    const double share = share_of_s(engine);
    for (size_t i = 0; i < model->dimension; i++) {
        engine->scratch[i] = (model->lambda[i] - share) * engine->step.z[i];
    }
    return small_dot(model->dimension, engine->step.z, engine->scratch) +
           share * engine->products.ss;
}

static bool update_keeps(engine_state *engine, const secant_offer *offer) {
    secant_context *update = engine->run->plugins[SECANT_UPDATE];
    if (offer->ss < DBL_MIN) {
        return false;
    }
    if (!update->has_keep) {
        return secant_has_curvature(offer->ss, offer->sy, offer->yy);
    }
    const double *image = engine->scratch;
    model_expand(&engine->model, image, engine->coefficients);
    const double y_image = store_product_with_y(&engine->store, engine->coefficients);
    const double share = share_of_s(engine);
    const double rr = offer->yy - 2 * y_image +
                      small_dot(engine->model.view.dimension, image, image) +
                      share * (2 * (offer->sbs - offer->sy) - share * offer->ss);
    const bool lost = !(rr > RESIDUAL_ROUNDING * offer->yy);
    const secant_candidate pair = {
        sizeof pair,  offer->ss, offer->sy, offer->yy, lost ? 0 : offer->sy - offer->sbs,
        lost ? 0 : rr};
    return update->plugin->keep(update, &pair);
}

/* After a rule that changed no product, the arrays are still right. */
static void blank_revision(engine_state *engine, bool refused, bool arrays_too) {
    const size_t count = engine->store.count;
    secant_revision *revision = &engine->revision;
    *revision = (secant_revision){
        sizeof *revision, revision->weights, revision->drop, revision->s, revision->y, 0, 1};
    if (arrays_too) {
        for (size_t i = 0; i < count; i++) {
            revision->weights[i] = *store_weight(&engine->store, i);
        }
        memset(revision->drop, 0, count * sizeof *revision->drop);
        memset(revision->s, 0, (2 * count + 1) * sizeof *revision->s);
        memset(revision->y, 0, (2 * count + 1) * sizeof *revision->y);
        revision->s[0] = revision->y[count] = 1;
    }
    revision->drop[0] = refused;
}

static bool are_zeros(const double *values, size_t count) {
    static const double zeros[2 * SECANT_MAX_MEMORY + 3];
    return memcmp(values, zeros, count * sizeof *values) == 0;
}

static bool combines(const secant_revision *revision, size_t count) {
    return revision->y_of_bs != 0 || revision->s[0] != 1 || revision->y[count] != 1 ||
           !are_zeros(revision->s + 1, 2 * count) || !are_zeros(revision->y, count) ||
           !are_zeros(revision->y + count + 1, count);
}

/* Adds Bs to the new y. The model knew one pair fewer, and the gradient before the step. */
static void add_image(engine_state *engine, bool moved) {
    const size_t count = engine->store.count;
    const double share = engine->revision.y_of_bs;
    const double *image = engine->coefficients;
    double *y = engine->revision.y;
    model_expand(&engine->model, engine->scratch, engine->coefficients);
    for (size_t age = 1; age < count; age++) {
        y[age] += share * image[age - 1];
        y[count + age] += share * image[count + age - 2] * *store_weight(&engine->store, age);
    }
    y[0] += share * share_of_s(engine);
    y[2 * count] = share * image[2 * count - 2];
    y[count] -= moved ? y[2 * count] : 0;
}

/* Whether the products that a lean store keeps are enough to follow a combination. */
static bool is_lean(const secant_revision *revision, size_t count) {
    bool lean = revision->y_of_bs == 0;
    for (size_t age = 0; age < count; age++) {
        lean &= revision->s[count + age] == 0 && revision->y[age] == 0 &&
                (age < 2 || (revision->s[age] == 0 && revision->y[count + age] == 0));
    }
    return lean;
}

/* Each of these two returns what is wrong with its part of the revision, or else applies it. */
static const char *apply_combination(engine_state *engine, bool moved, bool is_first) {
    pair_store *store = &engine->store;
    const secant_revision *revision = &engine->revision;
    bool finite = isfinite(revision->y_of_bs);
    for (size_t c = 0; c < 2 * store->count; c++) {
        finite &= isfinite(revision->s[c]) && isfinite(revision->y[c]);
    }
    if (!finite) {
        return "gave a coefficient that is not finite";
    }
    if (revision->y_of_bs != 0 && !is_first) {
        return "uses Bs, and so must be the first in pairs";
    }
    if (store->lean.is_on && !is_lean(revision, store->count)) {
        return "is declared lean, but uses Bs or combines more than s₀ with s₁ and y₀ with y₁";
    }
    if (revision->y_of_bs != 0) {
        add_image(engine, moved);
    }
    store_combine(store, revision->s, revision->y);
    if (revision->y_of_bs != 0) {
        face_confine_y(store, moved);
    }
    return NULL;
}

static const char *apply_weights(engine_state *engine) {
    static const char unusable[] = "gave a weight or a scale that is negative or not finite";
    pair_store *store = &engine->store;
    const secant_revision *revision = &engine->revision;
    for (size_t age = store->count; age-- > 0;) {
        const double weight = revision->weights[age];
        if (!(weight >= 0 && weight <= DBL_MAX) && !revision->drop[age]) {
            return unusable;
        }
        *store_weight(store, age) = weight;
        if (age > 0 && revision->drop[age]) {
            if (store->lean.is_on) {
                return "is declared lean, but drops an older pair";
            }
            store_drop(store, age);
        }
    }
    if (!(isfinite(revision->scale) && revision->scale > 0)) {
        return unusable;
    }
    engine->run->view.zeta *= revision->scale;
    engine->run->view.zeta_c *= revision->scale;
    return NULL;
}

/* Returns whether the pair is still wanted after the last rule. */
static bool follow_rules(engine_state *engine, const secant_offer *offer, bool wanted) {
    const run_state *run = engine->run;
    bool is_first = true;
    bool stale = true;
    for (size_t i = 0; i < run->part_count; i++) {
        secant_context *rule = run->parts[i];
        if (rule->plugin->kind != SECANT_PAIRS) {
            continue;
        }
        if (stale) {
            store_publish(&engine->store, false);
        }
        const size_t count = engine->store.count;
        blank_revision(engine, !wanted, stale);
        rule->plugin->revise(rule, &engine->store.pairs, offer, &engine->revision);
        stale = combines(&engine->revision, count);
        const char *flaw = stale ? apply_combination(engine, offer->accepted, is_first) : NULL;
        if (flaw || (flaw = apply_weights(engine))) {
            return plugin_host.fail(rule, "pairs '%s' %s", context_name(rule), flaw);
        }
        wanted = !engine->revision.drop[0];
        stale |= engine->store.count < count;
        is_first = false;
    }
    return wanted;
}

/* Whatever a rule asked for, an update without a test of its own is promised sᵀy > 0. */
static bool is_usable(const engine_state *engine) {
    const pair_store *store = &engine->store;
    const double ss = store_product(store, 0, 0);
    const double sy = store_product(store, 0, store->count) * *store_weight(store, 0);
    const double yy = store_product(store, store->count, store->count);
    return ss >= DBL_MIN && yy >= 0 && isfinite(ss + yy + sy) &&
           (sy > 0 || engine->run->plugins[SECANT_UPDATE]->has_keep);
}

bool engine_offer_pair(engine_state *engine, const secant_verdict *verdict) {
    pair_store *store = &engine->store;
    const secant_trial *trial = &engine->trial;
    const trial_products *products = &engine->products;
    const secant_offer offer = {sizeof offer, trial,        verdict->accept, verdict->radius,
                                products->ss, products->sy, products->yy,    apply_model(engine)};
    engine->run->view.sy = offer.sy;
    engine->run->view.sbs = offer.sbs;
    const bool wanted = update_keeps(engine, &offer);
    store_enter(store, (step_ends){trial->f, trial->f_new, trial->slope, trial->slope_new},
                verdict->accept);
    const bool stored = follow_rules(engine, &offer, wanted) && is_usable(engine);
    if (!stored || store->count == store->slots) {
        store_drop(store, stored ? store->count - 1 : 0);
    }
    return stored;
}
