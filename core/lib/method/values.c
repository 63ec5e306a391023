/* Lists the settings in force, in a canonical form: records and run ids are made from it. */
#include "method/chain.h"
#include "method/method.h"
#include "registry/options.h"
#include "support/error.h"
#include "support/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void add(resolved_method *resolved, const char *key, secant_type type, double number,
                const char *text) {
    resolved->values[resolved->value_count++] =
        (secant_value){key, type, number, arena_text(&resolved->memory, text)};
}

static void add_number(resolved_method *resolved, const char *key, const secant_option *option,
                       double number) {
    char text[OPTION_TEXT_SIZE];
    add(resolved, key, option->type, number, option_format(option, number, text));
}

static void add_limit(resolved_method *resolved, method_key key) {
    const count_limit limit = resolved->limits[key];
    const char *name = method_keys[key].name;
    char number[NUMBER_TEXT_SIZE];
    char text[NUMBER_TEXT_SIZE + 1];
    if (limit.per_variable == 0) {
        add(resolved, name, SECANT_INTEGER, limit.count, number_format(limit.count, number));
        return;
    }
    snprintf(text, sizeof text, "%sn", number_format(limit.per_variable, number));
    add(resolved, name, SECANT_TEXT, NAN, limit.count > 0 ? "auto" : text);
}

/* The options of each part, and whether a number can stand for the scaling. */
typedef struct {
    double *options[MAX_PARTS];
    bool scaling_is_rate;
} settled_options;

static bool has_effect(const resolved_method *resolved, method_key key) {
    switch (key) {
    case KEY_USE:
        return resolved->use.source != NULL;
    case KEY_PRECONDITIONER:
        return method_part(resolved, SECANT_PRECONDITIONER) != NULL;
    case KEY_POLISH:
        return resolved->numbers[KEY_STOP_RULE] == STOP_CAREFUL;
    case KEY_MEMORY_BYTES:
        return method_memory_is_auto(resolved) ||
               (method_part(resolved, SECANT_PRECONDITIONER) &&
                resolved->numbers[key] != method_keys[key].default_value);
    case KEY_MOST_MEMORY:
        return method_memory_is_auto(resolved) && resolved->numbers[key] < SECANT_MAX_MEMORY;
    case KEY_FTOL:
    case KEY_EIGENVALUES_EVERY:
    case KEY_SCALING_SLACK:
    case KEY_FREE_PAIRS_FROM:
    case KEY_WHOLE_PAIRS:
    case KEY_CLEAR_SHARE:
    case KEY_DIAGNOSE:
    case KEY_DIAGNOSE_EVERY:
    case KEY_DIAGNOSE_SAMPLES:
        return resolved->numbers[key] != method_keys[key].default_value;
    default:
        return true;
    }
}

static void add_key(resolved_method *resolved, method_key key, const settled_options *settled) {
    const secant_option *option = &method_keys[key];
    if (key == KEY_SCALING && settled->scaling_is_rate) {
        add_number(resolved, option->name, &(secant_option){.type = SECANT_REAL},
                   resolved->numbers[key]);
    } else if (key == KEY_USE && resolved->use.source) {
        add(resolved, option->name, SECANT_TEXT, NAN, resolved->use.source);
    } else if (key_names_plugin(key) && has_effect(resolved, key)) {
        const char *text =
            chain_write(&resolved->memory, resolved->parts, resolved->part_count, key_kind(key));
        add(resolved, option->name, SECANT_TEXT, NAN, text ? text : "");
    } else if (key_is_limit(key)) {
        add_limit(resolved, key);
    } else if ((key == KEY_MEMORY && method_memory_is_auto(resolved)) ||
               (key == KEY_FTOL && resolved->numbers[key] == FTOL_AUTO)) {
        add(resolved, option->name, SECANT_TEXT, NAN, "auto");
    } else if (has_effect(resolved, key)) {
        add_number(resolved, option->name, option, resolved->numbers[key]);
    }
}

static const char *option_key(resolved_method *resolved, const secant_part *part,
                              const char *option) {
    const size_t size = strlen(part->prefix) + strlen(option) + 1;
    char *key = arena_take(&resolved->memory, size, 1);
    if (key) {
        snprintf(key, size, "%s%s", part->prefix, option);
    }
    return key;
}

static void add_undeclared(resolved_method *resolved, const secant_part *part,
                           secant_setting setting) {
    const char *key = option_key(resolved, part, setting.name);
    char text[NUMBER_TEXT_SIZE];
    double number = 0;
    if (number_parse(setting.value, &number) && !isnan(number)) {
        add(resolved, key, SECANT_REAL, number, number_format(number, text));
    } else {
        add(resolved, key, SECANT_TEXT, NAN, setting.value);
    }
}

static void add_options(resolved_method *resolved, const secant_part *part, const double *numbers) {
    const secant_option *options = part->plugin->options;
    for (size_t i = 0; options[i].name; i++) {
        add_number(resolved, option_key(resolved, part, options[i].name), &options[i], numbers[i]);
    }
    for (size_t i = 0; i < part->setting_count; i++) {
        if (!option_find(options, part->settings[i].name)) {
            add_undeclared(resolved, part, part->settings[i]);
        }
    }
}

static void settle_aliases(resolved_method *resolved, const secant_part *projection,
                           const double *numbers) {
    const secant_option *options = projection->plugin->options;
    for (method_key key = 0; key < KEY_COUNT; key++) {
        const char *name = key_aliased_option(key);
        const secant_option *option = name ? option_find(options, name) : NULL;
        if (option && projection_has_aliases(projection->plugin->name)) {
            resolved->numbers[key] = numbers[option - options];
        }
    }
}

/* It also gives the shorthands their values, however their plugins were chosen. */
static secant_code settle_options(resolved_method *resolved, settled_options *settled,
                                  secant_error *error) {
    settled->scaling_is_rate = true;
    for (size_t i = 0; i < resolved->part_count; i++) {
        const secant_part *part = &resolved->parts[i];
        double *numbers = arena_doubles(&resolved->memory, option_count(part->plugin->options));
        if (!numbers) {
            return error_no_memory(error);
        }
        if (options_resolve(part->plugin, part->settings, part->setting_count, numbers, error)) {
            return SECANT_BAD_INPUT;
        }
        settled->options[i] = numbers;
        if (part->plugin->kind == SECANT_PROJECTION) {
            settle_aliases(resolved, part, numbers);
        }
        if (!shorthand_of_part(part, numbers, resolved->numbers) &&
            part->plugin->kind == SECANT_SCALING) {
            settled->scaling_is_rate = false;
        }
    }
    return SECANT_OK;
}

secant_code method_list_values(resolved_method *resolved, secant_error *error) {
    settled_options settled = {0};
    const secant_code code = settle_options(resolved, &settled, error);
    if (code) {
        return code;
    }
    size_t room = KEY_COUNT;
    for (size_t i = 0; i < resolved->part_count; i++) {
        room += option_count(resolved->parts[i].plugin->options) + resolved->parts[i].setting_count;
    }
    resolved->values = arena_take(&resolved->memory, room, sizeof *resolved->values);
    if (!resolved->values) {
        return error_no_memory(error);
    }
    const method_key end = method_part(resolved, SECANT_SOLVER) ? KEY_FIRST_ENGINE : KEY_COUNT;
    for (method_key key = 0; key < end; key++) {
        add_key(resolved, key, &settled);
    }
    for (size_t i = 0; i < resolved->part_count; i++) {
        if (!resolved->parts[i].has_partner) {
            add_options(resolved, &resolved->parts[i], settled.options[i]);
        }
    }
    return resolved->memory.failed ? error_no_memory(error) : SECANT_OK;
}

const secant_value *secant_method_value(const secant_method *method, size_t index) {
    const resolved_method *resolved = &method->resolved;
    return resolved->valid && index < resolved->value_count ? &resolved->values[index] : NULL;
}
