#include "method/chain.h"

#include "registry/options.h"
#include "support/error.h"
#include "support/names.h"
#include "support/number.h"

#include <string.h>

/* The key's value is that of the plugin's `option`; without one, `value` chooses the plugin. A
 * key's default chooses none. Rules enter a chain in this order. */
static const struct {
    method_key key;
    const char *plugin, *option;
    double value;
} shorthands[] = {
    {KEY_PAIR_CORRECTION, "correct", "share", 0},   {KEY_REJECTED_PAIRS, "soften", NULL, 1},
    {KEY_REJECTED_PAIRS, "skip_rejected", NULL, 2}, {KEY_CONJUGATE_PAIRS, "conjugate", NULL, 1},
    {KEY_RELAXATION, "relax", "factor", 0},         {KEY_SCALING, "learned", "rate", 0},
};
enum { SHORTHANDS = sizeof shorthands / sizeof *shorthands, FOR_SCALING = SHORTHANDS - 1 };
enum { MOST_RATE = 100 };

/* SHORTHANDS if none stands for the plugin. */
static size_t find_shorthand(const char *plugin) {
    size_t i = 0;
    while (i < SHORTHANDS && !name_equal(shorthands[i].plugin, plugin)) {
        i++;
    }
    return i;
}

static chain_link link_for(size_t shorthand, const char *text) {
    const char *option = shorthands[shorthand].option;
    return (chain_link){shorthands[shorthand].plugin,
                        option ? method_keys[shorthands[shorthand].key].name : NULL,
                        {option, text}};
}

secant_code chain_insert(plugin_chain *chain, size_t place, chain_link link, secant_error *error) {
    if (chain->count == SECANT_MAX_CHAIN) {
        return error_set(error, SECANT_BAD_INPUT, "pairs takes at most %d rules", SECANT_MAX_CHAIN);
    }
    memmove(chain->links + place + 1, chain->links + place, (chain->count++ - place) * sizeof link);
    chain->links[place] = link;
    return SECANT_OK;
}

/* Cuts off the first name, in place and without the blanks around it. *rest ends as NULL. */
static const char *take_name(char **rest) {
    char *name = *rest + strspn(*rest, " \t");
    char *from = name;
    char *to = name;
    while (*from && *from != ',') {
        from += from[0] == '\\' && from[1] == ',';
        *to++ = *from++;
    }
    *rest = *from ? from + 1 : NULL;
    while (to > name && (to[-1] == ' ' || to[-1] == '\t')) {
        to--;
    }
    *to = '\0';
    return name;
}

static secant_code read_rules(plugin_chain *chain, arena *memory, const char *text,
                              secant_error *error) {
    char *rest = arena_text(memory, text);
    secant_code code = rest ? SECANT_OK : error_no_memory(error);
    while (!code && rest) {
        const char *name = take_name(&rest);
        if (!names_none(name)) {
            code = chain_insert(chain, chain->count, (chain_link){.name = name}, error);
        }
    }
    return code;
}

secant_code chain_read(plugin_chain *chain, arena *memory, method_key key, const char *text,
                       secant_error *error) {
    *chain = (plugin_chain){0};
    if (key == KEY_PAIRS) {
        return read_rules(chain, memory, text, error);
    }
    double rate = 0;
    if (key == KEY_SCALING && number_parse(text, &rate)) {
        if (!(rate >= 0 && rate <= MOST_RATE)) {
            return error_set(error, SECANT_BAD_INPUT,
                             "scaling must be a plugin, or a number from 0 to %d, not '%s'",
                             MOST_RATE, text);
        }
        return rate == 0 ? SECANT_OK : chain_insert(chain, 0, link_for(FOR_SCALING, text), error);
    }
    const bool none = names_none(key_default_plugin(key)) && names_none(text);
    return none ? SECANT_OK : chain_insert(chain, 0, (chain_link){.name = text}, error);
}

static const char *part_text(const secant_part *part) {
    return part->from_use ? USE_WORD : part->source ? part->source : part->plugin->name;
}

const char *chain_write(arena *memory, const secant_part *parts, size_t count, secant_kind kind) {
    size_t size = 1;
    for (size_t i = 0; i < count; i++) {
        size += parts[i].plugin->kind == kind ? 2 * strlen(part_text(&parts[i])) + 1 : 0;
    }
    char *text = arena_take(memory, size, 1);
    char *end = text;
    for (size_t i = 0; text && i < count; i++) {
        if (parts[i].plugin->kind != kind) {
            continue;
        }
        end = stpcpy(end, end > text ? "," : "");
        for (const char *from = part_text(&parts[i]); *from; from++) {
            end = stpcpy(end, *from == ',' && kind == SECANT_PAIRS ? "\\" : "");
            *end++ = *from;
        }
    }
    return text;
}

bool key_is_shorthand(method_key key) {
    size_t i = 0;
    while (i < FOR_SCALING && shorthands[i].key != key) {
        i++;
    }
    return i < FOR_SCALING;
}

/* The rule's place if it is there, and otherwise that of the first which should follow it. */
static size_t place_for(const plugin_chain *chain, size_t shorthand, bool *present) {
    size_t place = chain->count;
    for (size_t i = chain->count; i-- > 0;) {
        const size_t other = find_shorthand(chain->links[i].name);
        if (other == shorthand) {
            *present = true;
            return i;
        }
        place = other > shorthand && other < SHORTHANDS ? i : place;
    }
    return place;
}

secant_code chain_apply_shorthand(plugin_chain *chain, method_key key, const char *text,
                                  secant_error *error) {
    double value = 0;
    secant_code code = option_parse(&method_keys[key], text, &value, error);
    for (size_t i = 0; !code && i < SHORTHANDS; i++) {
        if (shorthands[i].key != key) {
            continue;
        }
        bool present = false;
        const size_t place = place_for(chain, i, &present);
        if (present) {
            memmove(chain->links + place, chain->links + place + 1,
                    (--chain->count - place) * sizeof *chain->links);
        }
        if (shorthands[i].option ? value != method_keys[key].default_value
                                 : value == shorthands[i].value) {
            code = chain_insert(chain, place, link_for(i, text), error);
        }
    }
    return code;
}

bool shorthand_of_part(const secant_part *part, const double *options, double numbers[KEY_COUNT]) {
    const size_t i = find_shorthand(part->plugin->name);
    if (i == SHORTHANDS ||
        part->plugin->kind != (i == FOR_SCALING ? SECANT_SCALING : SECANT_PAIRS)) {
        return false;
    }
    const secant_option *declared = part->plugin->options;
    const secant_option *option =
        shorthands[i].option ? option_find(declared, shorthands[i].option) : NULL;
    numbers[shorthands[i].key] = option ? options[option - declared] : shorthands[i].value;
    return true;
}
