#include "config/parts.h"

static void clear_recipe(config_recipe *recipe) {
    g_clear_pointer(&recipe->settings, g_array_unref);
    g_clear_slist(&recipe->files, NULL);
}

static void clear_problem(void *problem) { clear_recipe(&((config_problem *)problem)->recipe); }

static void clear_method(void *item) {
    config_method *method = item;
    clear_recipe(&method->recipe);
    g_clear_pointer(&method->values, g_array_unref);
}

char *config_problem_label(const config_problem *problem) {
    return record_label(problem->name, problem->params, problem->transform_text);
}

sweep_config *config_create(void) {
    sweep_config *config = g_new0(sweep_config, 1);
    config->problems = g_array_new(false, true, sizeof(config_problem));
    config->methods = g_array_new(false, true, sizeof(config_method));
    g_array_set_clear_func(config->problems, clear_problem);
    g_array_set_clear_func(config->methods, clear_method);
    config->texts = g_string_chunk_new(1 << 12);
    config->method_names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    config->inputs = json_object();
    return config;
}

void config_destroy(sweep_config *config) {
    if (!config) {
        return;
    }
    g_array_unref(config->problems);
    g_array_unref(config->methods);
    json_decref(config->attributes);
    json_decref(config->table);
    json_decref(config->origin);
    home_clear(&config->home);
    json_decref(config->inputs);
    secant_registry_destroy(config->registry);
    script_free_functions(config->functions);
    identity_destroy(config->files);
    g_strfreev(config->plugin_paths);
    g_string_chunk_free(config->texts);
    g_hash_table_unref(config->method_names);
    g_free(config);
}
