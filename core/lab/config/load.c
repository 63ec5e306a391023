/* The keys at the top of a config. */
#include "config/keep_iterations.h"
#include "config/parts.h"
#include "config/transforms.h"
#include "config/value.h"
#include "script/files.h"
#include "support/error.h"
#include "support/names.h"
#include "support/text.h"
#include "trace/provenance.h"
#include "trace/record.h"

#include <string.h>

static const char *const top_keys[] = {
    "problems",         "methods",         "name",           "stop",
    "plugin_path",      "replicates",      "perturbation",   "seed",
    "limits",           "report",          "slurm",          "tune",
    "keep_x",           "transforms",      "diagnose",       "diagnose_every",
    "diagnose_samples", "keep_iterations", "preconditioner", NULL};

typedef struct {
    sweep_config *config;
    lua_State *lua;
    GHashTable *functions; /* Lua's pointer → name, since a grid repeats its functions */
    GPtrArray *plugin_paths;
} config_loader;

static const char *name_function(void *user, lua_State *lua, secant_kind kind,
                                 secant_error *error) {
    const config_loader *loader = user;
    /* A closure is longer than there are kinds, so this is the key of no other. */
    void *function = (char *)lua_topointer(lua, -1) + kind;
    const char *name = g_hash_table_lookup(loader->functions, function);
    if (!name) {
        sweep_config *config = loader->config;
        name = script_add_function(&config->functions, config->registry, lua, -1, kind, error);
        g_hash_table_insert(loader->functions, function, (char *)name);
    }
    return name;
}

/* Leaves *value NULL if the key is absent. */
static secant_code read_key(config_loader *loader, const char *key, json_t **value,
                            secant_error *error) {
    lua_State *lua = loader->lua;
    lua_pushstring(lua, key);
    const bool given = lua_rawget(lua, -2) != LUA_TNIL;
    const function_namer namer = strcmp(key, "methods") == 0 ? name_function : NULL;
    *value = given ? value_from_lua(lua, key, namer, loader, error) : NULL;
    lua_pop(lua, 1);
    return given && !*value ? SECANT_BAD_INPUT : SECANT_OK;
}

/* Problems and methods are left for later, as they need the registry. */
static secant_code read_table(config_loader *loader, secant_error *error) {
    lua_State *lua = loader->lua;
    json_auto_t *keys = json_object();
    for (lua_pushnil(lua); lua_next(lua, -2); lua_pop(lua, 1)) {
        const bool named = lua_type(lua, -2) == LUA_TSTRING;
        json_object_set_new_nocheck(keys, named ? lua_tostring(lua, -2) : VALUE_ITEMS, json_null());
    }
    secant_code code = value_check_keys(keys, "", top_keys, error);
    loader->config->table = json_object();
    for (const char *const *key = top_keys + 2; !code && *key; key++) {
        json_t *value = NULL;
        code = read_key(loader, *key, &value, error);
        json_object_set_new(loader->config->table, *key, value);
    }
    return code;
}

static secant_code read_numbers(sweep_config *config, secant_error *error) {
    const json_t *table = config->table;
    const json_t *limits = json_object_get(table, "limits");
    double replicates = 1;
    double seed = 0;
    config->perturbation = 1e-4;
    const bool failed =
        value_number(table, "", "replicates", (value_range){1, CONFIG_MAX_RUNS, true}, &replicates,
                     error) ||
        value_number(table, "", "seed", (value_range){0, 0x1p53, true}, &seed, error) ||
        value_number(table, "", "perturbation", (value_range){0, 1, false}, &config->perturbation,
                     error) ||
        value_check_keys(limits, "limits", (const char *[]){"memory", "idle_seconds", NULL},
                         error) ||
        value_bytes(limits, "limits", "memory", &config->memory_limit, error) ||
        value_number(limits, "limits", "idle_seconds", (value_range){0.1, 1e9, false},
                     &config->idle_limit, error);
    config->replicates = (size_t)replicates;
    config->seed = (uint64_t)seed;
    return failed ? SECANT_BAD_INPUT : SECANT_OK;
}

static secant_code read_keeping(sweep_config *config, secant_error *error) {
    g_autofree char *text = keep_iterations_read(json_object_get(config->table, "keep_iterations"),
                                                 "keep_iterations", error);
    config->keep_iterations = config_keep(config, text ? text : "");
    return text ? value_boolean(config->table, "", "keep_x", &config->keep_x, error)
                : SECANT_BAD_INPUT;
}

/* They are keys of a method, and are checked here so that the first method is not blamed. */
static secant_code check_diagnosis(const json_t *table, secant_error *error) {
    secant_code code = SECANT_OK;
    for (const secant_option *key = secant_method_keys(); !code && key->name; key++) {
        if (g_str_has_prefix(key->name, "diagnose")) {
            const value_range range = {key->min, key->max, key->type == SECANT_INTEGER};
            code = key->type == SECANT_BOOLEAN
                       ? value_boolean(table, "", key->name, &(bool){false}, error)
                       : value_number(table, "", key->name, range, &(double){0}, error);
        }
    }
    return code;
}

/* The same for the one that all methods share, once there is a registry. */
static secant_code check_preconditioner(const sweep_config *config, secant_error *error) {
    const json_t *value = json_object_get(config->table, "preconditioner");
    const char *name = json_string_value(value);
    if (value && (!name || config_is_path(name))) {
        return value_refuse(value, "preconditioner", "\"none\" or the name of a plugin", error);
    }
    if (!name || name_equal(name, "none") ||
        secant_registry_find(config->registry, SECANT_PRECONDITIONER, name, error)) {
        return SECANT_OK;
    }
    error_prefix(error, "preconditioner: ");
    return error->code;
}

static secant_code visit_plugin_path(void *user, const json_t *entry, const char *place,
                                     secant_error *error) {
    const config_loader *loader = user;
    if (json_string_length(entry) == 0) {
        return value_refuse(entry, place, "a path", error);
    }
    const char *path = config_resolve(loader->config, json_string_value(entry));
    if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
        return error_set(error, SECANT_BAD_INPUT, "%s: there is no folder or file %s", place, path);
    }
    g_ptr_array_add(loader->plugin_paths, (char *)path);
    return SECANT_OK;
}

/* Trying the default method shows at once if the shipped plugins are missing. */
static secant_code open_registry(config_loader *loader, secant_error *error) {
    sweep_config *config = loader->config;
    const json_t *paths = json_object_get(config->table, "plugin_path");
    if (paths && value_each(paths, "plugin_path", visit_plugin_path, loader, error)) {
        return error->code;
    }
    g_ptr_array_add(loader->plugin_paths, NULL);
    config->plugin_paths = g_strdupv((char **)loader->plugin_paths->pdata);
    config->registry = script_registry_create((const char **)config->plugin_paths, error);
    if (!config->registry) {
        return error->code;
    }
    secant_method *method = secant_method_create(config->registry, NULL, error);
    const secant_code code = method ? secant_method_check(method, error) : error->code;
    secant_method_destroy(method);
    return code;
}

static secant_code count_entry(void *count, const json_t *entry, const char *place,
                               secant_error *error) {
    (void)entry, (void)place, (void)error;
    ++*(double *)count;
    return SECANT_OK;
}

static secant_code check_size(double problems, double methods, size_t replicates,
                              secant_error *error) {
    if (problems * methods * (double)replicates <= CONFIG_MAX_RUNS) {
        return SECANT_OK;
    }
    return error_set(error, SECANT_BAD_INPUT,
                     "%.0f problems × %.0f methods × %zu replicates pass the limit of %d runs in "
                     "a sweep",
                     problems, methods, replicates, CONFIG_MAX_RUNS);
}

/* The size is checked before the slow part, and again once folders have been listed. */
static secant_code read_runs(config_loader *loader, secant_error *error) {
    sweep_config *config = loader->config;
    json_auto_t *problems = NULL;
    json_auto_t *methods = NULL;
    double problem_count = 0;
    double method_count = 0;
    g_autoptr(GArray) transforms = g_array_new(false, false, sizeof(problem_transform));
    const bool failed =
        transforms_read(json_object_get(config->table, "transforms"), transforms, error) ||
        read_key(loader, "problems", &problems, error) ||
        read_key(loader, "methods", &methods, error) ||
        value_each(problems, "problems", count_entry, &problem_count, error) ||
        value_each(methods, "methods", count_entry, &method_count, error) ||
        check_size(problem_count * transforms->len, method_count, config->replicates, error) ||
        config_read_methods(config, methods, error) ||
        config_read_problems(config, problems, error) ||
        check_size((double)config->problems->len * transforms->len, MAX(config->methods->len, 1),
                   config->replicates, error);
    if (!failed) {
        config_transform_problems(config, transforms);
    }
    return failed ? error->code : SECANT_OK;
}

static secant_code read_attributes(sweep_config *config, secant_error *error) {
    g_autofree char *stem = g_path_get_basename(config->path);
    char *dot = strrchr(stem, '.');
    if (dot && dot != stem) {
        *dot = '\0';
    }
    config->name = config_keep(config, stem);
    g_autofree char *text = text_read(config->path, NULL, error);
    if (!text || value_string(config->table, "", "name", &config->name, error)) {
        return error->code;
    }
    config->attributes = provenance_describe();
    json_object_set_new(config->attributes, "name", record_json_text(config->name));
    json_object_set_new(config->attributes, "config", record_json_text(text));
    const json_t *report = json_object_get(config->table, "report");
    if (!report || json_is_false(report)) {
        return SECANT_OK;
    }
    const bool plain = json_is_true(report) || (json_is_array(report) && !json_array_size(report));
    if (!plain && !json_is_object(report)) {
        return value_refuse(report, "report", "a table of keys, or true", error);
    }
    g_autofree char *json = plain ? g_strdup("{}") : json_dumps(report, JSON_COMPACT);
    if (!json) {
        return error_set(error, SECANT_BAD_INPUT, "report: holds text that is not UTF-8");
    }
    json_object_set_new(config->attributes, "report", json_string(json));
    return SECANT_OK;
}

/* Returns NULL on failure, and otherwise has the config's table on its stack. */
static lua_State *evaluate(sweep_config *config, const char *const *plugin_paths,
                           secant_error *error) {
    if (home_find(&config->home, config->path, error)) {
        return NULL;
    }
    if (config->home.collection) {
        g_setenv("MASTSIF", config->home.collection, true);
    }
    config->folder = config->home.folder;
    config->files = identity_create(config->folder);
    g_autoptr(GPtrArray) read = g_ptr_array_new_with_free_func(g_free);
    config_host host = {config->path, plugin_paths, .home = &config->home, .read = read};
    lua_State *lua = config_evaluate(&host, error);
    secant_registry_destroy(host.registry);
    if (lua) {
        files_set_owner(lua, NULL);
        config_note_origin(config, read);
    }
    return lua;
}

sweep_config *config_load(const char *path, const char *const *plugin_paths, secant_error *error) {
    sweep_config *config = config_create();
    config->path = config_keep(config, path);
    lua_State *lua = evaluate(config, plugin_paths, error);
    if (!lua) {
        config_destroy(config);
        return NULL;
    }
    g_autoptr(GHashTable) functions = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    for (; plugin_paths && *plugin_paths; plugin_paths++) {
        g_ptr_array_add(paths, (char *)*plugin_paths);
    }
    config_loader loader = {config, lua, functions, paths};
    if (read_table(&loader, error) || read_numbers(config, error) || read_keeping(config, error) ||
        check_diagnosis(config->table, error) || read_attributes(config, error) ||
        open_registry(&loader, error) || check_preconditioner(config, error) ||
        read_runs(&loader, error)) {
        error_prefix(error, "%s: ", path);
        g_clear_pointer(&config, config_destroy);
    }
    lua_close(lua);
    return config;
}
