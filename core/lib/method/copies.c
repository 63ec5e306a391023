/* A config may copy a named method's table, and replace a plugin. The old plugin's options are then
 * passed over, unless the new one declares them in C. */
#include "method/method.h"
#include "registry/options.h"
#include "support/number.h"

#include <string.h>

static bool is_setting(const given_setting *given, const secant_setting *setting) {
    const char *key = method_keys[given->key].name;
    if (!name_has_prefix(setting->name, key) ||
        !(name_equal(setting->value, given->value) ||
          number_texts_equal(setting->value, given->value))) {
        return false;
    }
    const char *rest = setting->name + strlen(key);
    return given->option ? *rest == '.' && name_equal(rest + 1, given->option) : *rest == '\0';
}

static bool has_setting(const secant_method *method, const secant_setting *setting) {
    const given_setting *given = method->given;
    while (given && !is_setting(given, setting)) {
        given = given->next;
    }
    return given != NULL;
}

static bool is_from(const named_method *named, const given_setting *given) {
    const secant_setting *setting = named->settings;
    while (given && setting->name && !is_setting(given, setting)) {
        setting++;
    }
    return given && setting->name;
}

/* A copy keeps most of the settings. */
static bool is_copy(const secant_method *method, const named_method *named) {
    int lead = 0;
    for (const secant_setting *setting = named->settings; setting->name; setting++) {
        lead += has_setting(method, setting) ? 1 : -1;
    }
    return !method->name && lead > 0;
}

bool method_is_left_from_a_copy(const secant_method *method, const secant_part *part,
                                const given_setting *option) {
    if (option_find(part->plugin->options, option->option)) {
        return false;
    }
    for (const named_method *named = named_methods; named->name; named++) {
        /* Released configs hand its options to their own Lua updates. */
        const bool is_paper = name_equal(named->name, "paper");
        if (!is_paper && is_from(named, option) && is_copy(method, named) &&
            !is_from(named, method_setting(method, option->key))) {
            return true;
        }
    }
    return false;
}
