/* A method: the settings as they were given, and what they come to. */
#ifndef SECANT_METHOD_METHOD_H
#define SECANT_METHOD_METHOD_H

#include "method/keys.h"
#include "registry/registry.h"
#include "support/names.h"

typedef struct given_setting {
    struct given_setting *next;
    method_key key;
    char *option; /* if not NULL, this sets an option of the plugin that `key` names */
    char *value;
    bool preset; /* from the named method, not from the caller */
} given_setting;

enum { MAX_PARTS = KIND_COUNT + SECANT_MAX_CHAIN };

typedef struct {
    bool valid;
    arena memory;
    secant_part parts[MAX_PARTS];
    size_t part_count;
    secant_part
        use; /* what the parts of that key's file have in common; no source if it has none */
    bool use_fills[KIND_COUNT];
    double numbers[KEY_COUNT];
    count_limit limits[KEY_COUNT];
    secant_value *values;
    size_t value_count;
} resolved_method;

struct secant_method {
    secant_registry *registry;
    bool owns_registry;
    const char *name; /* of the named method that it began as, or NULL */
    given_setting *given;
    resolved_method resolved;
};

/* The setting of a key, and its text; NULL if there is none. */
const given_setting *method_setting(const secant_method *method, method_key key);
const char *method_given(const secant_method *method, method_key key);

/* The first plugin of a kind, or NULL. */
static inline const secant_part *method_part(const resolved_method *resolved, secant_kind kind) {
    for (size_t i = 0; i < resolved->part_count; i++) {
        if (resolved->parts[i].plugin->kind == kind) {
            return &resolved->parts[i];
        }
    }
    return NULL;
}

/* Room for all that a part could be given, or NULL; and the way to give it one. */
secant_setting *method_room_for_options(secant_method *method);
void part_set_option(secant_part *part, secant_setting setting);

/* The place of an option among a part's settings, or their count. */
size_t part_find_option(const secant_part *part, const char *option);

/* Adds the plugins that a key names to the resolved method, with their options. */
secant_code method_add_parts(secant_method *method, method_key key, secant_error *error);

/* Lists the settings in force, once the rest is resolved. */
secant_code method_list_values(resolved_method *resolved, secant_error *error);

double method_limit(const resolved_method *resolved, method_key key, size_t n);

static inline bool method_memory_is_auto(const resolved_method *resolved) {
    return resolved->numbers[KEY_MEMORY] == 0;
}

size_t method_memory(const resolved_method *resolved, size_t variables);

/* What it was in the release whose states have no named fields. Their layout depends on it. */
size_t method_former_memory(const resolved_method *resolved, size_t variables);

/* What memory_bytes leaves for a preconditioner's own data, which may be less than nothing. */
double method_spare_bytes(const resolved_method *resolved, size_t variables, bool has_bounds);

/* The named methods, which the build makes from configs/methods.lua. Both lists end with {0}. */
typedef struct {
    const char *name, *description;
    const secant_setting *settings;
} named_method;

extern const named_method named_methods[];

/* secant_method_check, for the settings as they stand. */
secant_code method_resolve(secant_method *method, secant_error *error);

/* Whether that option came with a copy of a named method's table, and is not for this part. */
bool method_is_left_from_a_copy(const secant_method *method, const secant_part *part,
                                const given_setting *option);

/* What some of them were in earlier releases. */
extern const named_method former_methods[];

/* That definition with the caller's own settings, checked; NULL if they do not go together. */
secant_method *method_as_formerly(const secant_method *method, const named_method *former);

#endif
