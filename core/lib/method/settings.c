/* Looks up the settings that a method was given, and hands options to its parts. */
#include "method/method.h"

const given_setting *method_setting(const secant_method *method, method_key key) {
    const given_setting *given = method->given;
    while (given && (given->key != key || given->option)) {
        given = given->next;
    }
    return given;
}

const char *method_given(const secant_method *method, method_key key) {
    const given_setting *given = method_setting(method, key);
    return given ? given->value : NULL;
}

secant_setting *method_room_for_options(secant_method *method) {
    size_t room = 1; /* for the option that a shorthand implies */
    for (const given_setting *given = method->given; given; given = given->next) {
        room += given->option || key_aliased_option(given->key);
    }
    return arena_take(&method->resolved.memory, room, sizeof(secant_setting));
}

size_t part_find_option(const secant_part *part, const char *option) {
    size_t i = 0;
    while (i < part->setting_count && !name_equal(part->settings[i].name, option)) {
        i++;
    }
    return i;
}

/* Settings are kept in the order of their names, and the last of a name holds. */
void part_set_option(secant_part *part, secant_setting setting) {
    secant_setting *settings = (secant_setting *)part->settings;
    size_t place = part_find_option(part, setting.name);
    part->setting_count += place == part->setting_count;
    for (; place > 0 && name_compare(settings[place - 1].name, setting.name) > 0; place--) {
        settings[place] = settings[place - 1];
    }
    settings[place] = setting;
}
