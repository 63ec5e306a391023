/* The host's side of a running plugin. */
#ifndef SECANT_REGISTRY_CONTEXT_H
#define SECANT_REGISTRY_CONTEXT_H

#include "support/arena.h"
#include "support/box.h"

#include <secant/registry.h>

enum { TRACE_NAME_BYTES = 64 };

/* What the plugins of one run add to the current row of its trace. */
typedef struct {
    bool has_bounds;   /* the run then has the column active_bounds itself */
    bool is_diagnosed; /* likewise those of `diagnose` */
    size_t count;
    const char *names[SECANT_MAX_TRACE_VALUES];
    double values[SECANT_MAX_TRACE_VALUES];
    bool held[SECANT_MAX_TRACE_VALUES]; /* whether the value stays for later rows */
    char name_storage[SECANT_MAX_TRACE_VALUES][TRACE_NAME_BYTES];
} traced_values;

/* Sets a value of the host's own for this row and later ones, unless the plugins took all room. */
void traced_hold(traced_values *traced, const char *name, double value);

/* The context comes first, so that a pointer to it is a pointer to this. */
typedef struct {
    secant_context context;
    arena memory;
    traced_values *traced; /* NULL outside a run */
    bool *run_failed; /* likewise; set with `failure`, so that the run need not ask each plugin */
    bool created;
    secant_error failure;
} hosted_plugin;

extern const secant_host plugin_host;
extern const secant_run no_run;

static inline hosted_plugin *hosted(secant_context *context) { return (hosted_plugin *)context; }

/* For messages: its file, if it reads one. */
static inline const char *context_name(const secant_context *context) {
    return context->source ? context->source : context->plugin->name;
}

/* A shipped plugin that reads a file stands for that file. */
static inline bool context_is_users(const secant_context *context) {
    return context->source || !secant_plugin_is_shipped(context->plugin);
}

/* Whether it has a state that a saved run would lose. */
static inline bool context_forgets(const secant_context *context) {
    const secant_plugin *plugin = context->plugin;
    return plugin->state_size > 0 && !plugin->carry && !secant_plugin_is_shipped(plugin);
}

/* The variables of a run: this rank's, with their bounds, are those from `first` on. */
typedef struct {
    box own;
    size_t first, whole_n;
    bool is_shared;
    const double *spare_bytes; /* NULL outside a run */
} run_variables;

/* secant_context_create, for a plugin that has been found. `source` may be NULL. */
secant_context *context_start(const secant_plugin *plugin, const char *source,
                              const secant_request *request, const run_variables *variables,
                              secant_error *error);

#endif
