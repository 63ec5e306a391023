/* Checks a method's settings as a whole, and finds its plugins. */
#include "method/use.h"
#include "registry/options.h"
#include "support/error.h"

#include <math.h>

enum { SOLVER_MEMORY = 5 };

static bool applies(method_key key, bool has_solver) {
    if (key <= KEY_SOLVER) {
        return (key == KEY_SOLVER) == has_solver;
    }
    return key < KEY_FIRST_ENGINE || !has_solver;
}

/* A setting that would do nothing is a mistake, unless the named method brought it along. */
static secant_code refuse_idle_settings(const secant_method *method, bool has_solver,
                                        secant_error *error) {
    for (const given_setting *given = method->given; given; given = given->next) {
        const bool chooses_solver = given->key == KEY_SOLVER && !given->option;
        if (!given->preset && !chooses_solver && !applies(given->key, has_solver)) {
            return error_set(error, SECANT_BAD_INPUT, "%s%s%s has no effect with solver = %s",
                             method_keys[given->key].name, given->option ? "." : "",
                             given->option ? given->option : "",
                             has_solver ? method_given(method, KEY_SOLVER) : "none");
        }
    }
    return SECANT_OK;
}

/* The rule `careful` asks more of a run, and so allows it more iterations. */
static secant_code resolve_limit(resolved_method *resolved, method_key key, const char *text,
                                 secant_error *error) {
    const secant_code code = limit_parse(key, text, &resolved->limits[key], error);
    if (key == KEY_MAX_ITERATIONS && name_equal(text, "auto") &&
        resolved->numbers[KEY_STOP_RULE] == STOP_CAREFUL) {
        resolved->limits[key].count *= 2;
    }
    return code;
}

/* A baseline keeps its own memory in a named method that would choose one. */
static secant_code resolve_memory(secant_method *method, const char *text, secant_error *error) {
    resolved_method *resolved = &method->resolved;
    double *pairs = &resolved->numbers[KEY_MEMORY];
    *pairs = method_keys[KEY_MEMORY].default_value;
    const secant_code code = text ? memory_parse(text, pairs, error) : SECANT_OK;
    if (method_part(resolved, SECANT_SOLVER) &&
        (!text ||
         (method_memory_is_auto(resolved) && method_setting(method, KEY_MEMORY)->preset))) {
        *pairs = SOLVER_MEMORY;
    }
    return code;
}

static secant_code resolve_number(secant_method *method, method_key key, secant_error *error) {
    resolved_method *resolved = &method->resolved;
    const char *text = method_given(method, key);
    if (key_is_limit(key)) {
        return resolve_limit(resolved, key, text ? text : "auto", error);
    }
    if (key == KEY_MEMORY) {
        return resolve_memory(method, text, error);
    }
    /* A baseline has its own stopping rule, whichever named method it was set in. */
    const bool has_solver = method_part(resolved, SECANT_SOLVER);
    if (text && !(has_solver && key == KEY_STOP_RULE && method_setting(method, key)->preset)) {
        return option_parse(&method_keys[key], text, &resolved->numbers[key], error);
    }
    resolved->numbers[key] = method_keys[key].default_value;
    return SECANT_OK;
}

/* Whoever asks for a small gradient wants more than a settled f. */
static secant_code resolve_ftol(secant_method *method, secant_error *error) {
    double *numbers = method->resolved.numbers;
    const char *text = method_given(method, KEY_FTOL);
    const bool is_careful = numbers[KEY_STOP_RULE] == STOP_CAREFUL;
    const bool has_tight_gtol =
        method_given(method, KEY_GTOL) && numbers[KEY_GTOL] <= method_keys[KEY_GTOL].default_value;
    numbers[KEY_FTOL] = is_careful && !has_tight_gtol ? FTOL_AUTO : 0;
    const secant_code code = text ? ftol_parse(text, &numbers[KEY_FTOL], error) : SECANT_OK;
    if (!code && !is_careful && numbers[KEY_FTOL] != 0) {
        return error_set(error, SECANT_BAD_INPUT,
                         "ftol needs stop_rule = careful; the other rules test only the gradient");
    }
    return code;
}

secant_code method_resolve(secant_method *method, secant_error *error) {
    resolved_method *resolved = &method->resolved;
    if (resolved->valid) {
        return SECANT_OK;
    }
    arena_free(&resolved->memory);
    *resolved = (resolved_method){0};
    const bool has_solver = !names_none(method_given(method, KEY_SOLVER));
    secant_error unread;
    error = error ? error : &unread;
    secant_code code = refuse_idle_settings(method, has_solver, error);
    code = code ? code : use_resolve(method, error);
    for (method_key key = 0; !code && key < KEY_COUNT; key++) {
        if (applies(key, has_solver) && key != KEY_USE && key != KEY_FTOL) {
            code = key_names_plugin(key) ? method_add_parts(method, key, error)
                                         : resolve_number(method, key, error);
        }
    }
    if (!code && resolved->numbers[KEY_ZETA_MIN] > resolved->numbers[KEY_ZETA_MAX]) {
        code = error_set(error, SECANT_BAD_INPUT, "zeta_min is above zeta_max");
    }
    code = code ? code : resolve_ftol(method, error);
    code = code ? code : method_list_values(resolved, error);
    resolved->valid = !code;
    return code;
}

const secant_part *secant_method_part(const secant_method *method, size_t index) {
    const resolved_method *resolved = &method->resolved;
    return resolved->valid && index < resolved->part_count ? &resolved->parts[index] : NULL;
}

const secant_plugin *secant_method_plugin(const secant_method *method, secant_kind kind) {
    const secant_part *part = method->resolved.valid ? method_part(&method->resolved, kind) : NULL;
    return part ? part->plugin : NULL;
}

double method_limit(const resolved_method *resolved, method_key key, size_t n) {
    const count_limit limit = resolved->limits[key];
    return fmax(limit.count, ceil(limit.per_variable * (double)n));
}

double secant_method_limit(const secant_method *method, const char *key, size_t n) {
    const secant_option *known = option_find(method_keys, key);
    if (!known || !method->resolved.valid || !key_is_limit((method_key)(known - method_keys))) {
        return NAN;
    }
    return method_limit(&method->resolved, (method_key)(known - method_keys), n);
}
