/* Starts the plugins that a recipe names. */
#include "config/parts.h"
#include "single/parts.h"

secant_context *config_open_problem(const sweep_config *config, const config_recipe *recipe,
                                    uint64_t seed, bool skip_create, secant_error *error) {
    const secant_request request = {
        .size = sizeof request,
        .name = recipe->source,
        .kind = SECANT_PROBLEM,
        .settings = (const secant_setting *)recipe->settings->data,
        .setting_count = recipe->settings->len,
        .seed = seed,
        .skip_create = skip_create,
    };
    return secant_context_create(config->registry, &request, error);
}

secant_context *config_make_problem(const sweep_config *config, const config_problem *problem,
                                    uint64_t seed, secant_error *error) {
    return config_open_problem(config, &problem->recipe, seed, false, error);
}

bool config_takes_bounds(const sweep_config *config, const config_method *method) {
    secant_method *made = config_make_method(config, method, NULL);
    const bool takes = !made || parts_take_bounds(config->registry, made, config->seed);
    secant_method_destroy(made);
    return takes;
}

secant_code config_try_scripts(const sweep_config *config, const config_method *method,
                               secant_error *error) {
    secant_method *made = config_make_method(config, method, error);
    const secant_code code =
        made ? parts_try(config->registry, made, identity_runs_script, config->seed, error)
             : error->code;
    secant_method_destroy(made);
    return code;
}
