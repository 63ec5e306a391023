#include "catalogue/catalogue.h"

#include "support/error.h"
#include "support/names.h"
#include "trace/record.h"

#include <math.h>
#include <string.h>

static void set_text(json_t *object, const char *key, const char *text) {
    if (text) {
        json_object_set_new(object, key, record_json_text(text));
    }
}

static json_t *number_json(secant_type type, double value) {
    if (type == SECANT_BOOLEAN) {
        return json_boolean(value != 0);
    }
    if (isinf(value)) {
        return json_string(value > 0 ? "inf" : "-inf");
    }
    const bool whole = type == SECANT_INTEGER && fabs(value) < 0x1p63;
    return whole ? json_integer((json_int_t)value) : record_json_real(value);
}

static void add_choices(json_t *entry, const secant_option *option) {
    g_auto(GStrv) names = g_strsplit(option->choices ? option->choices : "", "|", -1);
    json_t *choices = json_array();
    for (size_t i = 0; names[i]; i++) {
        json_array_append_new(choices, record_json_text(names[i]));
        if ((double)i == option->default_value) {
            set_text(entry, "default", names[i]);
        }
    }
    json_object_set_new(entry, "choices", choices);
}

static json_t *option_json(const secant_option *option) {
    static const char *const types[] = {"real", "integer", "boolean", "choice", "text"};
    json_t *entry = json_object();
    set_text(entry, "name", option->name);
    set_text(entry, "type", types[MIN(option->type, SECANT_TEXT)]);
    json_object_set_new(entry, "default",
                        setting_is_text(option->type)
                            ? json_null()
                            : number_json(option->type, option->default_value));
    if (option->type == SECANT_CHOICE) {
        add_choices(entry, option);
    }
    const bool numeric = option->type == SECANT_REAL || option->type == SECANT_INTEGER;
    if (numeric && isfinite(option->min)) {
        json_object_set_new(entry, "min", number_json(option->type, option->min));
    }
    if (numeric && isfinite(option->max)) {
        json_object_set_new(entry, "max", number_json(option->type, option->max));
    }
    set_text(entry, "description", option->description);
    return entry;
}

json_t *catalogue_plugin(const secant_plugin *plugin) {
    json_t *entry = json_object();
    set_text(entry, "kind", secant_kind_name(plugin->kind));
    set_text(entry, "name", plugin->name);
    set_text(entry, "description", plugin->description);
    set_text(entry, "origin", secant_plugin_origin(plugin));
    set_text(entry, "extension", plugin->extension);
    set_text(entry, "family", plugin->family);
    json_t *options = json_array();
    for (const secant_option *option = plugin->options; option && option->name; option++) {
        json_array_append_new(options, option_json(option));
    }
    json_object_set_new(entry, "options", options);
    return entry;
}

json_t *catalogue_kind(secant_registry *registry, secant_kind kind, secant_error *error) {
    const secant_plugin *const *plugins = secant_registry_list(registry, kind, error);
    json_t *list = plugins ? json_array() : NULL;
    for (; plugins && *plugins; plugins++) {
        json_array_append_new(list, catalogue_plugin(*plugins));
    }
    return list;
}

static void add_fact(void *facts, const char *key, const char *value) {
    json_array_append_new(facts, json_pack("{so so}", "key", record_json_text(key), "value",
                                           record_json_text(value)));
}

json_t *catalogue_described(secant_registry *registry, const secant_request *request,
                            secant_error *error) {
    secant_context *context = secant_context_create(registry, request, error);
    if (!context) {
        return NULL;
    }
    const secant_plugin *plugin = context->plugin;
    json_t *entry = catalogue_plugin(plugin);
    json_t *facts = json_array();
    json_object_set_new(entry, "facts", facts);
    if (context->from_use) {
        set_text(entry, "kind", "use");
    }
    if (context->source) {
        g_autofree char *name = record_problem_name(context);
        set_text(entry, "name", name);
        set_text(entry, "origin", context->source);
        json_object_del(entry, "description"); /* it is the reader's, not the file's */
        json_object_del(entry, "extension");
    }
    if (context->source && name_has_extension(context->source, "sif")) {
        g_autofree char *family = record_family(context, NULL, 0);
        set_text(entry, "family", family);
    }
    const bool has_subject = context->source || !plugin->extension || plugin->source_is_optional;
    if (plugin->describe && has_subject && !plugin->describe(context, add_fact, facts)) {
        const char *failure = secant_context_failure(context);
        error_set(error, SECANT_BAD_INPUT, "%s", failure ? failure : "the plugin gave no facts");
        json_decref(entry);
        entry = NULL;
    }
    secant_context_destroy(context);
    return entry;
}

/* A named method, or with NULL that of the defaults. Returns NULL on failure. */
static secant_method *checked_method(secant_registry *registry, const char *name,
                                     secant_error *error) {
    secant_method *method = secant_method_create(registry, name, error);
    if (method && secant_method_check(method, error)) {
        secant_method_destroy(method);
        return NULL;
    }
    return method;
}

static json_t *method_settings(const secant_method *method) {
    json_t *settings = json_object();
    const secant_value *value = NULL;
    for (size_t i = 0; (value = secant_method_value(method, i)); i++) {
        json_object_set_new(settings, value->key,
                            setting_is_text(value->type) ? record_json_text(value->text)
                                                         : number_json(value->type, value->number));
    }
    return settings;
}

static json_t *default_settings(secant_registry *registry, secant_error *error) {
    secant_method *method = checked_method(registry, NULL, error);
    json_t *settings = method ? method_settings(method) : NULL;
    secant_method_destroy(method);
    return settings;
}

static void drop_defaults(json_t *settings, const json_t *defaults) {
    const char *key = NULL;
    json_t *value = NULL;
    void *next = NULL;
    json_object_foreach_safe(settings, next, key, value) {
        const bool unused = json_is_string(value) && json_string_length(value) == 0;
        if (unused || json_equal(value, json_object_get(defaults, key))) {
            json_object_del(settings, key);
        }
    }
}

/* The settings without the options that are at their plugin's default. */
static json_t *brief_settings(const secant_method *method, json_t *settings) {
    json_t *brief = json_copy(settings);
    const secant_part *part = NULL;
    for (size_t i = 0; (part = secant_method_part(method, i)); i++) {
        for (const secant_option *option = part->plugin->options; option->name; option++) {
            g_autofree char *key = g_strconcat(part->prefix, option->name, NULL);
            json_auto_t *declared = option_json(option);
            if (json_equal(json_object_get(declared, "default"), json_object_get(brief, key))) {
                json_object_del(brief, key);
            }
        }
    }
    return brief;
}

json_t *catalogue_methods(secant_registry *registry, secant_error *error) {
    json_auto_t *defaults = default_settings(registry, error);
    json_t *list = defaults ? json_array() : NULL;
    const char *name = NULL;
    const char *description = NULL;
    for (size_t i = 0; list && (name = secant_named_method(i, &description)); i++) {
        json_t *entry = json_object();
        set_text(entry, "kind", "method");
        set_text(entry, "name", name);
        set_text(entry, "description", description);
        secant_error cause;
        secant_method *method = checked_method(registry, name, &cause);
        if (method) {
            json_t *settings = method_settings(method);
            drop_defaults(settings, defaults);
            json_object_set_new(entry, "settings", settings);
            json_object_set_new(entry, "brief", brief_settings(method, settings));
        } else {
            set_text(entry, "unavailable", cause.message); /* such as a baseline not built */
        }
        secant_method_destroy(method);
        json_array_append_new(list, entry);
    }
    return list;
}

json_t *catalogue_keys(secant_registry *registry, secant_error *error) {
    json_auto_t *defaults = default_settings(registry, error);
    json_t *list = defaults ? json_array() : NULL;
    for (const secant_option *key = secant_method_keys(); list && key->name; key++) {
        json_t *entry = option_json(key);
        json_t *value = json_object_get(defaults, key->name);
        if (value) {
            json_object_set(entry, "default", value);
        }
        json_array_append_new(list, entry);
    }
    return list;
}
