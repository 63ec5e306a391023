/* What the host does for a plugin. */
#include "linalg/small.h"
#include "registry/context.h"
#include "registry/registry.h"
#include "support/death.h"
#include "support/error.h"
#include "support/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Where to write a failure. The first is the cause, so for those that follow from it this is NULL.
 */
static secant_error *first_failure(secant_context *context) {
    hosted_plugin *host = hosted(context);
    if (host->run_failed) {
        *host->run_failed = true;
    }
    return host->failure.code ? NULL : &host->failure;
}

__attribute__((format(printf, 2, 3))) static bool fail(secant_context *context, const char *format,
                                                       ...) {
    secant_error *failure = first_failure(context);
    if (failure) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(failure->message, sizeof failure->message, format, arguments);
        va_end(arguments);
        failure->code = SECANT_BAD_INPUT;
    }
    return false;
}

static void *allocate(secant_context *context, size_t count, size_t item_size) {
    void *memory = arena_take(&hosted(context)->memory, count, item_size);
    if (!memory) {
        error_set(first_failure(context), SECANT_NO_MEMORY,
                  "%s '%s' is out of memory: it asked for %.3g bytes",
                  secant_kind_name(context->plugin->kind), context->plugin->name,
                  (double)count * (double)item_size);
    }
    return memory;
}

static bool is_standard_column(const char *name) {
    static const char *const columns[] = {"iteration",  "evaluations", "f",         "gnorm",
                                          "radius",     "rho",         "step_norm", "accepted",
                                          "zeta",       "zeta_c",      "sigma",     "lambda_min",
                                          "lambda_max", "pairs",       "rank",      "seconds"};
    for (size_t i = 0; i < sizeof columns / sizeof *columns; i++) {
        if (strcmp(name, columns[i]) == 0) {
            return true;
        }
    }
    return false;
}

static bool add_column(secant_context *context, traced_values *traced, const char *name) {
    const char *plugin = context_name(context);
    const size_t length = strlen(name);
    if (length == 0 || length >= TRACE_NAME_BYTES) {
        return fail(context, "%s: a traced value's name takes 1 to %d bytes, not '%s'", plugin,
                    TRACE_NAME_BYTES - 1, name);
    }
    if (is_standard_column(name)) {
        return fail(context, "%s: the trace already has a column '%s'", plugin, name);
    }
    if (traced->count == SECANT_MAX_TRACE_VALUES) {
        return fail(context, "%s: '%s' is past the limit of %d traced values", plugin, name,
                    SECANT_MAX_TRACE_VALUES);
    }
    traced->names[traced->count] = memcpy(traced->name_storage[traced->count], name, length + 1);
    traced->count++;
    return true;
}

static size_t find_column(const traced_values *traced, const char *name) {
    size_t i = 0;
    while (i < traced->count && strcmp(traced->names[i], name) != 0) {
        i++;
    }
    return i;
}

void traced_hold(traced_values *traced, const char *name, double value) {
    const size_t i = find_column(traced, name);
    if (i < SECANT_MAX_TRACE_VALUES) {
        traced->count += i == traced->count;
        traced->names[i] = strncpy(traced->name_storage[i], name, TRACE_NAME_BYTES - 1);
        traced->values[i] = value;
        traced->held[i] = true;
    }
}

/* A plugin may be older than a column of the host's, and keeps its value under another name. */
static const char *beside_hosts_columns(const traced_values *traced, const char *name) {
    static const char *const of_diagnosis[] = {"plugin.true_zeta", "plugin.true_zeta_c",
                                               "plugin.model_error", "plugin.difference_error"};
    for (size_t i = 0; traced->is_diagnosed && i < sizeof of_diagnosis / sizeof *of_diagnosis;
         i++) {
        if (strcmp(name, of_diagnosis[i] + strlen("plugin.")) == 0) {
            return of_diagnosis[i];
        }
    }
    return traced->has_bounds && strcmp(name, "active_bounds") == 0 ? "plugin.active_bounds" : name;
}

static void trace(secant_context *context, const char *name, double value) {
    traced_values *traced = hosted(context)->traced;
    if (!traced) {
        return;
    }
    name = beside_hosts_columns(traced, name);
    const size_t i = find_column(traced, name);
    if (i < traced->count || add_column(context, traced, name)) {
        traced->values[i] = value;
    }
}

static char *read_text(secant_context *context, const char *path, size_t *length) {
    secant_error error;
    char *text = text_read(path, length, &error);
    if (!text) {
        fail(context, "%s", error.message);
    }
    return text;
}

static size_t pivoted_cholesky(size_t k, double *a, double tolerance, size_t *order) {
    double first_pivot = 0;
    for (size_t i = 0; i < k; i++) {
        first_pivot = larger_of(first_pivot, a[i * k + i]);
    }
    return small_cholesky(k, a, tolerance * first_pivot, order);
}

static const secant_watcher *watcher_of(const secant_context *context) {
    return ((const entry *)context->plugin)->registry->watcher;
}

static bool uses(secant_context *context, secant_use use, const char *path) {
    const secant_watcher *watcher = watcher_of(context);
    return !watcher || !watcher->uses ||
           watcher->uses(watcher->user, context->plugin->kind, use, path) ||
           fail(context, "%s: the run has read more files than can be recorded", path);
}

static void helper(secant_context *context, int process) {
    const secant_watcher *watcher = watcher_of(context);
    if (watcher && watcher->helper) {
        watcher->helper(watcher->user, context->plugin->kind, process);
    }
}

static void helper_died(secant_context *context, int status) {
    char cause[DEATH_TEXT_SIZE];
    error_set(first_failure(context), SECANT_HELPER_DIED, "%s: %s", context_name(context),
              death_describe(status, cause));
}

const secant_host plugin_host = {sizeof plugin_host, allocate, fail,   trace,      read_text,
                                 pivoted_cholesky,   uses,     helper, helper_died};
