/* From the `tune` table to a race that fits its budget. */
#include "analysis/stats/target.h"
#include "config/value.h"
#include "support/error.h"
#include "support/names.h"
#include "tune/parts.h"

#include <float.h>

/* Fewer problems than this tell candidates apart by luck alone. */
enum { LEAST_PROBLEMS = 4, FINALISTS = 2 };

const char *const tune_cost_names[] = {"evaluations", "iterations", "values",
                                       "gradients",   "products",   "solves",
                                       "jacobians",   "seconds",    NULL};

static size_t halved(size_t count, size_t times) { return ((count - 1) >> times) + 1; }

size_t tune_rung_candidates(size_t candidates, size_t rung) {
    return MAX(halved(candidates, rung), MIN(candidates, (size_t)FINALISTS));
}

size_t tune_rung_problems(size_t problems, size_t rung, size_t rungs) {
    return halved(problems, rungs - 1 - rung);
}

size_t tune_runs_needed(const tuning *self, size_t candidates, size_t rungs) {
    size_t runs = self->training->len + 2 * (size_t)self->test->len;
    size_t seen = 0;
    for (size_t rung = 0; rung < rungs; rung++) {
        const size_t problems = tune_rung_problems(self->training->len, rung, rungs);
        runs += tune_rung_candidates(candidates, rung) * (problems - seen);
        seen = problems;
    }
    return runs * self->config->replicates;
}

static secant_code read_cost(tuning *self, const json_t *table, secant_error *error) {
    const char *typed = tune_cost_names[COST_EVALUATIONS];
    if (value_string(table, "tune", "cost", &typed, error)) {
        return SECANT_BAD_INPUT;
    }
    for (self->cost = 0; tune_cost_names[self->cost]; self->cost++) {
        if (name_equal(typed, tune_cost_names[self->cost])) {
            return SECANT_OK;
        }
    }
    return value_refuse(json_object_get(table, "cost"), "tune.cost",
                        "\"evaluations\", \"iterations\", \"values\", \"gradients\", \"products\", "
                        "\"solves\", \"jacobians\" or \"seconds\"",
                        error);
}

/* It is one of the config's methods, by name, or is described as they are. */
static secant_code read_baseline(tuning *self, const json_t *table, secant_error *error) {
    json_auto_t *fallback = json_string("paper");
    const json_t *entry = json_object_get(table, "baseline");
    entry = entry ? entry : fallback;
    for (self->baseline = 0; self->baseline < self->config->methods->len; self->baseline++) {
        const char *name = config_method_at(self->config, self->baseline)->name;
        if (json_is_string(entry) && name_equal(name, json_string_value(entry))) {
            return SECANT_OK;
        }
    }
    return config_add_method(self->config, entry, "tune.baseline", &self->baseline, error);
}

static secant_code read_table(tuning *self, const json_t *table, double *test_share,
                              secant_error *error) {
    static const char *const keys[] = {"budget", "space",      "baseline", "cost",
                                       "tau",    "test_share", NULL};
    if (value_check_keys(table, "tune", keys, error)) {
        return SECANT_BAD_INPUT;
    }
    if (!json_object_get(table, "budget")) {
        return error_set(error, SECANT_BAD_INPUT, "expected `tune = { budget = RUNS, ... }`");
    }
    if (self->config->functions) {
        return error_set(error, SECANT_BAD_INPUT,
                         "methods: the winner could not be written with an inline function; put "
                         "the function in a file, and give its path as `init`");
    }
    double budget = 0;
    const bool failed = value_number(table, "tune", "budget",
                                     (value_range){1, CONFIG_MAX_RUNS, true}, &budget, error) ||
                        value_number(table, "tune", "test_share", (value_range){0.01, 0.9, false},
                                     test_share, error) ||
                        value_number(table, "tune", "tau", (value_range){DBL_MIN, 0.999, false},
                                     &self->tau, error) ||
                        read_cost(self, table, error) || read_baseline(self, table, error);
    self->budget = (size_t)budget;
    return failed ? error->code : SECANT_OK;
}

/* As many candidates as the budget allows with the most rungs; then, if the space holds fewer, as
 * few rungs as it allows, since each rung may drop the best by bad luck. */
static secant_code choose_candidates(tuning *self, const json_t *space, gsl_rng *random,
                                     secant_error *error) {
    sweep_config *config = self->config;
    size_t most_rungs = 1;
    while (halved(self->training->len, most_rungs) >= LEAST_PROBLEMS) {
        most_rungs++;
    }
    const size_t most_methods = CONFIG_MAX_RUNS / config->problems->len / config->replicates;
    size_t count = MAX(config->methods->len - 1, space ? FINALISTS : 1);
    const size_t least = tune_runs_needed(self, count, most_rungs);
    if (least > self->budget) {
        return error_set(error, SECANT_BAD_INPUT,
                         "tune.budget: %zu candidates need %zu runs or more", count, least);
    }
    while (count + 1 < most_methods &&
           tune_runs_needed(self, count + 1, most_rungs) <= self->budget) {
        count++;
    }
    if (space && space_draw(config, space, count + 1, random, error)) {
        return error->code;
    }
    for (size_t m = 0; m < config->methods->len; m++) {
        if (m != self->baseline) {
            g_array_append_val(self->candidates, m);
        }
    }
    if (self->candidates->len == 0) {
        return error_set(error, SECANT_BAD_INPUT, "no candidates: give `tune.space` or `methods`");
    }
    self->rungs = 1;
    while (self->rungs < most_rungs &&
           tune_runs_needed(self, self->candidates->len, self->rungs) > self->budget) {
        self->rungs++;
    }
    return SECANT_OK;
}

/* Otherwise the loosest tolerance would win. Only the rule `relative` can be read from a trace. */
static void choose_test(tuning *self) {
    const sweep_config *config = self->config;
    double tightest = INFINITY;
    double loosest = 0;
    for (size_t m = 0; m < config->methods->len; m++) {
        const double gtol = config_method_number(config_method_at(config, m), "gtol", 0);
        tightest = fmin(tightest, gtol);
        loosest = fmax(loosest, gtol);
    }
    if (self->tau > 0 || tightest == loosest) {
        return;
    }
    const char *rule =
        json_string_value(json_object_get(json_object_get(config->table, "stop"), "stop_rule"));
    if (!rule || name_equal(rule, "relative")) {
        self->gtol = loosest;
    } else {
        self->tau = USUAL_TAU;
    }
}

secant_code tune_prepare(tuning *self, sweep_config *config, double tau, secant_error *error) {
    *self = (tuning){.config = config,
                     .candidates = runs_create(),
                     .training = runs_create(),
                     .test = runs_create()};
    const json_t *table = json_object_get(config->table, "tune");
    gsl_rng *random = gsl_rng_alloc(gsl_rng_mt19937);
    gsl_rng_set(random, (uint32_t)digest_word(0, config->seed));
    double test_share = 0.3;
    const bool failed = read_table(self, table, &test_share, error) ||
                        split_problems(self, test_share, random, error) ||
                        choose_candidates(self, json_object_get(table, "space"), random, error);
    gsl_rng_free(random);
    if (failed) {
        error_prefix(error, "%s: ", config->path);
        return error->code;
    }
    self->tau = tau > 0 ? tau : self->tau;
    choose_test(self);
    return SECANT_OK;
}

void tune_clear(tuning *self) {
    g_array_unref(self->candidates);
    g_array_unref(self->training);
    g_array_unref(self->test);
    g_free(self->families);
}
