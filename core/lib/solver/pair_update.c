/* Shows a trial's pair to the update, and then to each rule for pairs in turn. */
#include "solver/solver.h"

#include <math.h>
#include <string.h>

static bool update_keeps(const solver_state *solver) {
    secant_context *update = solver->run->plugins[SECANT_UPDATE];
    const secant_candidate *pair = &solver->pair;
    if (pair->ss < DBL_MIN) {
        return false;
    }
    return update->has_keep ? update->plugin->keep(update, pair)
                            : secant_has_curvature(pair->ss, pair->sy, pair->yy);
}

/* After a rule that combined nothing and dropped no older pair, the arrays are still right. */
static void blank_revision(solver_state *solver, bool refused, bool arrays_too) {
    const size_t count = history_count(solver->history);
    secant_revision *revision = &solver->revision;
    revision->y_of_bs = 0;
    revision->scale = 1;
    if (arrays_too) {
        memcpy(revision->weights, history_weights(solver->history), count * sizeof(double));
        memset(revision->drop, 0, count * sizeof *revision->drop);
        memset(revision->s, 0, (2 * count + 1) * sizeof *revision->s);
        memset(revision->y, 0, (2 * count + 1) * sizeof *revision->y);
        revision->s[0] = revision->y[count] = 1;
    }
    revision->drop[0] = refused;
}

/* Most rules change nothing in most iterations, and bits compare faster than numbers. */
static uint64_t bits_of(double value) {
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool combines(const secant_revision *revision, size_t count) {
    const double *s = revision->s;
    const double *y = revision->y;
    uint64_t others = bits_of(revision->y_of_bs) | bits_of(s[count]) | bits_of(y[0]);
    for (size_t age = 1; age < count; age++) {
        others |=
            bits_of(s[age]) | bits_of(s[count + age]) | bits_of(y[age]) | bits_of(y[count + age]);
    }
    return others << 1 != 0 || s[0] != 1 || y[count] != 1; /* the shift drops the sign of −0 */
}

static bool changes_older_pairs(const secant_revision *revision, const double *weights,
                                size_t count) {
    uint64_t changes = 0;
    for (size_t age = 1; age < count; age++) {
        changes |= (bits_of(revision->weights[age]) ^ bits_of(weights[age])) | revision->drop[age];
    }
    return changes != 0;
}

/* Adds Bs to the new y. The model knew one pair fewer, and the gradient before the step. */
static void add_image(solver_state *solver, bool moved) {
    const size_t count = history_count(solver->history);
    const double *weights = history_weights(solver->history);
    const double of_bs = solver->revision.y_of_bs;
    const step_image image = step_times_model(solver->stepper, count - 1);
    double *y = solver->revision.y;
    for (size_t age = 1; age < count; age++) {
        y[age] += of_bs * image.coefficients[age - 1];
        y[count + age] += of_bs * image.coefficients[count + age - 2] * weights[age];
    }
    y[0] += of_bs * image.of_s;
    y[2 * count] = of_bs * image.coefficients[2 * count - 2];
    y[count] -= moved ? y[2 * count] : 0;
}

/* Each of these two returns what is wrong with its part of the revision, or else applies it. Bs is
 * right only in the variables that were free, so a y that takes it in is confined to those. */
static const char *apply_combination(solver_state *solver, bool moved, bool is_first) {
    const secant_revision *revision = &solver->revision;
    const bool uses_bs = revision->y_of_bs != 0;
    const size_t count = history_count(solver->history);
    bool finite = isfinite(revision->y_of_bs);
    for (size_t c = 0; c < 2 * count; c++) {
        finite &= isfinite(revision->s[c]) && isfinite(revision->y[c]);
    }
    if (!finite) {
        return "gave a coefficient that is not finite";
    }
    if (uses_bs && !is_first) {
        return "uses Bs, and so must be the first in pairs";
    }
    if (uses_bs) {
        add_image(solver, moved);
    }
    history_combine(solver->history, revision->s, revision->y, uses_bs);
    return NULL;
}

/* Those of the first `reach` pairs. */
static const char *apply_weights(solver_state *solver, size_t reach) {
    const secant_revision *revision = &solver->revision;
    bool usable = isfinite(revision->scale) && revision->scale > 0;
    for (size_t age = 0; age < reach; age++) {
        const double weight = revision->weights[age];
        usable &= (weight >= 0 && weight <= DBL_MAX) || revision->drop[age];
    }
    if (!usable) {
        return "gave a weight or a scale that is negative or not finite";
    }
    for (size_t age = reach; age-- > 0;) {
        history_set_weight(solver->history, age, revision->weights[age]);
        if (age > 0 && revision->drop[age]) {
            history_drop(solver->history, age);
        }
    }
    solver->run->view.zeta *= revision->scale;
    solver->run->view.zeta_c *= revision->scale;
    return NULL;
}

/* Returns whether the pair is still wanted after the last rule. */
static bool follow_rules(solver_state *solver, const secant_offer *offer, bool wanted) {
    const secant_context *viewer = NULL; /* the last rule, if `pairs` is still as it saw them */
    const secant_pairs *pairs = NULL;
    const double *weights = history_weights(solver->history);
    size_t count = history_count(solver->history);
    for (size_t i = 0; i < solver->rule_count; i++) {
        secant_context *rule = solver->rules[i];
        if (!viewer || viewer->plugin->on_demand != rule->plugin->on_demand) {
            pairs = history_show(solver->history, rule, 0);
        }
        blank_revision(solver, !wanted, !viewer);
        rule->plugin->revise(rule, pairs, offer, &solver->revision);
        const bool combined = combines(&solver->revision, count);
        const size_t reach = changes_older_pairs(&solver->revision, weights, count) ? count : 1;
        const char *flaw = combined ? apply_combination(solver, offer->accepted, i == 0) : NULL;
        if (flaw || (flaw = apply_weights(solver, reach))) {
            return plugin_host.fail(rule, "pairs '%s' %s", context_name(rule), flaw);
        }
        const size_t left = reach > 1 ? history_count(solver->history) : count;
        wanted = !solver->revision.drop[0];
        viewer = combined || left < count ? NULL : rule;
        count = left;
    }
    return wanted;
}

/* Whatever a rule asked for, an update without a test of its own is promised sᵀy > 0. */
static bool is_usable(const solver_state *solver) {
    const pair_products pair = history_newest(solver->history);
    const double sy = pair.sy * history_weights(solver->history)[0];
    return pair.ss >= DBL_MIN && pair.yy >= 0 && isfinite(pair.ss + pair.yy + sy) &&
           (sy > 0 || solver->run->plugins[SECANT_UPDATE]->has_keep);
}

bool pair_update(solver_state *solver, const secant_verdict *verdict) {
    const secant_trial *trial = &solver->trial;
    const secant_candidate *pair = &solver->pair;
    const secant_offer offer = {sizeof offer, trial,    verdict->accept, verdict->radius,
                                pair->ss,     pair->sy, pair->yy,        solver->sbs};
    const bool wanted = update_keeps(solver);
    history_push(solver->history,
                 (step_ends){trial->f, trial->f_new, trial->slope, trial->slope_new});
    const bool stored = follow_rules(solver, &offer, wanted) && is_usable(solver);
    const size_t count = history_count(solver->history);
    if (!stored || count > solver->run->memory) {
        history_drop(solver->history, stored ? count - 1 : 0);
    }
    return stored;
}
