/* The keys `family` and `start_point` in an entry of `problems`. */
#include "config/parts.h"
#include "config/value.h"
#include "single/point.h"
#include "support/error.h"
#include "support/names.h"

#include <string.h>

enum { LONGEST_LABEL = 40 };

const char *config_family(const config_problem *problem, const char *own, const char *inputs,
                          char buffer[FAMILY_SIZE]) {
    return problem->family_is_given
               ? problem->family
               : record_run_family(problem->name, problem->family, own, inputs, buffer);
}

/* Whether a problem has a parameter of some name, as a generalised linear model has `family`. */
typedef enum { LACKS_IT, HAS_IT, TAKES_ANY, CANNOT_SAY } parameter_claim;

typedef struct {
    const char *key;
    bool declared;
    parameter_claim otherwise;
} claim_facts;

static void note_fact(void *sink, const char *key, const char *value) {
    claim_facts *facts = sink;
    if (g_str_equal(key, facts->key)) {
        facts->otherwise = LACKS_IT;
    } else if (g_str_equal(key, "other options")) {
        facts->otherwise = g_str_equal(value, "any") ? TAKES_ANY : LACKS_IT;
    } else if (g_str_has_prefix(key, "option ")) {
        facts->declared |= name_equal(key + strlen("option "), facts->key);
    }
}

static parameter_claim claim_on(const sweep_config *config, const config_recipe *recipe,
                                const char *key) {
    secant_context *context = config_open_problem(config, recipe, 0, true, NULL);
    claim_facts facts = {key, false, context ? HAS_IT : LACKS_IT};
    if (context && context->plugin->open_options) {
        if (!context->plugin->describe) {
            facts.otherwise = CANNOT_SAY;
        } else if (!context->plugin->describe(context, note_fact, &facts)) {
            facts = (claim_facts){key, false, LACKS_IT};
        }
    }
    secant_context_destroy(context);
    return facts.declared ? HAS_IT : facts.otherwise;
}

/* Past the end if it is not there. */
static guint find_setting(const GArray *settings, const char *name) {
    guint i = 0;
    while (i < settings->len &&
           !g_str_equal(g_array_index(settings, secant_setting, i).name, name)) {
        i++;
    }
    return i;
}

/* A problem that may want the value gets it, and the config's family is set as well. */
static void take_family(sweep_config *config, config_problem *problem, GArray *typed) {
    const guint i = find_setting(typed, "family");
    if (i == typed->len) {
        return;
    }
    const parameter_claim claim = claim_on(config, &problem->recipe, "family");
    problem->family = g_array_index(typed, secant_setting, i).value;
    problem->family_is_given = claim != HAS_IT;
    if (claim == LACKS_IT) {
        g_array_remove_index(typed, i);
        g_array_remove_index(problem->recipe.settings, i);
    }
}

static bool is_list(const char *start) { return *start == '['; }

/* It stays among the typed parameters, so that two starts of one problem have two names. */
static void take_start(sweep_config *config, config_problem *problem, GArray *typed) {
    const guint i = find_setting(typed, START_KEY);
    const parameter_claim claim =
        i < typed->len ? claim_on(config, &problem->recipe, START_KEY) : HAS_IT;
    if (claim == HAS_IT || claim == CANNOT_SAY) {
        return;
    }
    g_array_remove_index(problem->recipe.settings, i);
    const char **value = &g_array_index(typed, secant_setting, i).value;
    problem->start = is_list(*value) ? *value : config_resolve(config, *value);
    if (!is_list(*value)) {
        config_note_file(config, &problem->recipe, problem->start);
    } else if (strlen(*value) > LONGEST_LABEL) {
        char hash[DIGEST_TEXT_SIZE];
        *value = config_keep(config, digest_format(digest_text(0, *value), hash));
    }
}

void config_take_own_keys(sweep_config *config, config_problem *problem, GArray *typed) {
    take_family(config, problem, typed);
    take_start(config, problem, typed);
}

const char *config_start_text(sweep_config *config, const json_t *list) {
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < json_array_size(list); i++) {
        char buffer[NUMBER_TEXT_SIZE];
        const json_t *entry = json_array_get(list, i);
        if (!json_is_number(entry)) {
            return NULL;
        }
        g_string_append_printf(text, "%c%s", i ? ',' : '[', value_text(entry, buffer));
    }
    return text->len > 0 ? config_keep(config, g_string_append_c(text, ']')->str) : NULL;
}

secant_code config_hash_start(const sweep_config *config, config_problem *problem,
                              secant_error *error) {
    if (problem->start && is_list(problem->start)) {
        problem->digest = digest_text(problem->digest, problem->start);
    } else if (problem->start &&
               identity_file(config->files, problem->start, &problem->digest, error)) {
        error_prefix(error, START_KEY ": ");
        return error->code;
    }
    return SECANT_OK;
}

secant_code config_read_start(const config_problem *problem, size_t n, double *x,
                              secant_error *error) {
    return is_list(problem->start) ? point_parse(START_KEY, problem->start, n, x, error)
                                   : point_read(problem->start, n, x, error);
}
