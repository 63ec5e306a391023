#include "single/parts.h"

static secant_context *start_part(secant_registry *registry, const secant_part *part, uint64_t seed,
                                  secant_error *error) {
    const secant_request request = {.size = sizeof request,
                                    .name = part->source ? part->source : part->plugin->name,
                                    .kind = part->plugin->kind,
                                    .settings = part->settings,
                                    .setting_count = part->setting_count,
                                    .n = 1,
                                    .memory = 1,
                                    .seed = seed};
    return secant_context_create(registry, &request, error);
}

static secant_code try_part(secant_registry *registry, const secant_part *part, uint64_t seed,
                            secant_error *error) {
    secant_context *context = start_part(registry, part, seed, error);
    const secant_code code = context ? SECANT_OK : error->code;
    secant_context_destroy(context);
    return code;
}

secant_code parts_try(secant_registry *registry, const secant_method *method,
                      bool (*chosen)(const secant_plugin *plugin), uint64_t seed,
                      secant_error *error) {
    secant_code code = SECANT_OK;
    const secant_part *part = NULL;
    for (size_t i = 0; !code && (part = secant_method_part(method, i)); i++) {
        code = chosen(part->plugin) ? try_part(registry, part, seed, error) : SECANT_OK;
    }
    return code;
}

bool parts_take_bounds(secant_registry *registry, const secant_method *method, uint64_t seed) {
    const secant_plugin *solver = secant_method_plugin(method, SECANT_SOLVER);
    if (!solver || !solver->takes_bounds || !solver->extension) {
        return !solver || solver->takes_bounds;
    }
    secant_context *context = start_part(registry, secant_method_part(method, 0), seed, NULL);
    const bool takes = !context || context->takes_bounds;
    secant_context_destroy(context);
    return takes;
}
