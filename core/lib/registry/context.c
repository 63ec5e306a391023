/* Starts and ends one plugin. */
#include "registry/context.h"

#include "registry/options.h"
#include "registry/registry.h"
#include "registry/shared_object.h"
#include "support/error.h"
#include "support/names.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const secant_run no_run = {.size = sizeof no_run,
                           .f = NAN,
                           .gnorm = NAN,
                           .radius = NAN,
                           .rho = NAN,
                           .accepted = true,
                           .zeta = NAN,
                           .zeta_c = NAN,
                           .sy = NAN,
                           .sbs = NAN};

/* Copied, since the request need not outlive the context. */
static void keep_extra_settings(hosted_plugin *host, const secant_request *request) {
    secant_context *context = &host->context;
    secant_setting *extra = arena_take(&host->memory, request->setting_count, sizeof *extra);
    for (size_t i = 0; extra && i < request->setting_count; i++) {
        const secant_setting *setting = &request->settings[i];
        if (!option_find(context->plugin->options, setting->name)) {
            extra[context->extra_count++] =
                (secant_setting){arena_text(&host->memory, setting->name),
                                 arena_text(&host->memory, setting->value)};
        }
    }
    context->extra = extra;
}

static secant_code configure(hosted_plugin *host, const char *source, const secant_request *request,
                             secant_error *error) {
    secant_context *context = &host->context;
    const secant_plugin *plugin = context->plugin;
    double *options = arena_doubles(&host->memory, option_count(plugin->options));
    context->options = options;
    context->source = source ? arena_text(&host->memory, source) : NULL;
    context->state = plugin->state_size ? arena_take(&host->memory, 1, plugin->state_size) : NULL;
    keep_extra_settings(host, request);
    if (host->memory.failed) {
        return error_no_memory(error);
    }
    return options_resolve(plugin, request->settings, request->setting_count, options, error);
}

static void check_problem(secant_context *context) {
    box bounds = box_of(context);
    secant_error error;
    if (context->n == 0) {
        plugin_host.fail(context, "problem %s has no variables", context_name(context));
    } else if (box_check(&bounds, true, &error)) {
        plugin_host.fail(context, "%s: %s", context_name(context), error.message);
    }
    context->lower = bounds.lower;
    context->upper = bounds.upper;
}

static secant_code create(hosted_plugin *host, secant_error *error) {
    secant_context *context = &host->context;
    const secant_plugin *plugin = context->plugin;
    const char *kind = secant_kind_name(plugin->kind);
    if (plugin->extension && !context->source && !plugin->source_is_optional) {
        return error_set(error, SECANT_BAD_INPUT,
                         "%s '%s' reads files: give a path that ends in .%s", kind, plugin->name,
                         plugin->extension);
    }
    host->created = true;
    if (plugin->create && !plugin->create(context)) {
        plugin_host.fail(context, "%s '%s' could not start", kind, plugin->name);
    }
    if (plugin->kind == SECANT_PROBLEM && !host->failure.code) {
        check_problem(context);
    }
    if (host->failure.code && error) {
        *error = host->failure;
    }
    return host->failure.code;
}

/* A shipped plugin belongs to the program. A user's is an input of the run. */
static const secant_plugin *find_callee(secant_context *caller, const char *name,
                                        secant_error *error) {
    if (strpbrk(name, "./")) {
        error_set(error, SECANT_BAD_INPUT, "'%s' is a path, but a plugin is called by its name",
                  name);
        return NULL;
    }
    secant_registry *registry = (secant_registry *)((const entry *)caller->plugin)->registry;
    const secant_plugin *plugin = secant_registry_find(registry, caller->plugin->kind, name, error);
    if (plugin && !secant_plugin_is_shipped(plugin) &&
        shared_object_is_named(secant_plugin_origin(plugin))) {
        plugin_host.uses(caller, SECANT_LOADS, secant_plugin_origin(plugin));
    }
    return plugin;
}

static secant_context *start_callee(secant_context *caller, const char *name,
                                    const secant_setting *settings, size_t count,
                                    secant_error *error) {
    const secant_request request = {.size = sizeof request,
                                    .settings = settings,
                                    .setting_count = count,
                                    .memory = caller->memory,
                                    .seed = caller->seed};
    const run_variables variables = {box_of(caller), caller->first, caller->whole_n, false,
                                     &caller->spare_bytes};
    const secant_plugin *plugin = find_callee(caller, name, error);
    secant_context *callee =
        plugin ? context_start(plugin, NULL, &request, &variables, error) : NULL;
    if (callee) {
        hosted(callee)->traced = hosted(caller)->traced;
    }
    return callee;
}

static const secant_callees callees = {sizeof callees, start_callee, secant_context_destroy,
                                       secant_context_failure};

secant_context *context_start(const secant_plugin *plugin, const char *source,
                              const secant_request *request, const run_variables *variables,
                              secant_error *error) {
    hosted_plugin *host = calloc(1, sizeof *host);
    if (!host) {
        error_no_memory(error);
        return NULL;
    }
    const bool sees_slice = !variables->is_shared || plugin->kind == SECANT_SCALING ||
                            plugin->kind == SECANT_PRECONDITIONER;
    const box seen = sees_slice ? variables->own : (box){.n = variables->whole_n};
    host->context = (secant_context){.size = sizeof(secant_context),
                                     .host = &plugin_host,
                                     .plugin = plugin,
                                     .n = plugin->kind == SECANT_PROBLEM ? 0 : seen.n,
                                     .memory = request->memory,
                                     .seed = request->seed,
                                     .run = &no_run,
                                     .contract = plugin->contract,
                                     .has_diagonal = plugin->diagonal != NULL,
                                     .has_keep = plugin->keep != NULL,
                                     .takes_bounds = plugin->takes_bounds,
                                     .lower = seen.lower,
                                     .upper = seen.upper,
                                     .lean = plugin->lean,
                                     .cut_share = 1,
                                     .reach = request->memory,
                                     .first = sees_slice ? variables->first : 0,
                                     .whole_n = variables->whole_n,
                                     .has_hessp = plugin->hessp != NULL,
                                     .has_true_f = plugin->true_f != NULL,
                                     .callees = &callees,
                                     .spare_bytes = variables->spare_bytes ? *variables->spare_bytes
                                                                           : INFINITY};
    if (SECANT_HAS(request, from_use)) {
        host->context.partner = request->partner;
        host->context.from_use = request->from_use;
    }
    if (configure(host, source, request, error) || (!request->skip_create && create(host, error))) {
        secant_context_destroy(&host->context);
        return NULL;
    }
    return &host->context;
}

secant_context *secant_context_create(secant_registry *registry, const secant_request *request,
                                      secant_error *error) {
    char *source = NULL;
    const secant_plugin *plugin =
        registry_resolve(registry, request->kind, request->name, &source, error);
    const run_variables variables = {.own.n = request->n, .whole_n = request->n};
    secant_context *context =
        plugin ? context_start(plugin, source, request, &variables, error) : NULL;
    free(source);
    return context;
}

void secant_context_destroy(secant_context *context) {
    if (!context) {
        return;
    }
    if (hosted(context)->created && context->plugin->destroy) {
        context->plugin->destroy(context);
    }
    arena_free(&hosted(context)->memory);
    free(context);
}

const char *secant_context_failure(const secant_context *context) {
    const secant_error *failure = &((const hosted_plugin *)context)->failure;
    return failure->code ? failure->message : NULL;
}
