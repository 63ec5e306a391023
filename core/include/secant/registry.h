/* For programs that host plugins: find them, list them, and run them one by one.
 * Names match in any letter case. A registry is used by one thread at a time. */
#ifndef SECANT_REGISTRY_H
#define SECANT_REGISTRY_H

#include <secant/plugin.h>
#include <secant/secant.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Searches `paths` (folders or shared objects; a list that ends with NULL, or NULL), then
 * SECANT_PLUGIN_PATH, then the shipped folder. Returns NULL on failure. */
SECANT_API secant_registry *secant_registry_create(const char *const *paths, secant_error *error);
SECANT_API void secant_registry_destroy(secant_registry *registry);

/* Loads a shared object, or those in a folder. A file that is already loaded is passed over. */
SECANT_API secant_code secant_registry_load(secant_registry *registry, const char *path,
                                            secant_error *error);

/* Adds a plugin that lives in the caller's memory. What it points to must outlive the registry. */
SECANT_API secant_code secant_registry_add_sized(secant_registry *registry,
                                                 const secant_plugin *plugin, size_t plugin_size,
                                                 size_t option_size, const char *origin,
                                                 secant_error *error);
static inline secant_code secant_registry_add(secant_registry *registry,
                                              const secant_plugin *plugin, const char *origin,
                                              secant_error *error) {
    return secant_registry_add_sized(registry, plugin, sizeof(secant_plugin), sizeof(secant_option),
                                     origin, error);
}

/* Finds a plugin by its name, by the path of its shared object, or by the extension of a file that
 * it reads. Returns NULL on failure. The registry owns the declaration. */
SECANT_API const secant_plugin *secant_registry_find(secant_registry *registry, secant_kind kind,
                                                     const char *name, secant_error *error);

/* The plugins of a kind, sorted by name, in a list that ends with NULL and is valid until the next
 * call of this function. Returns NULL on failure. */
SECANT_API const secant_plugin *const *secant_registry_list(secant_registry *registry,
                                                            secant_kind kind, secant_error *error);

/* Hears what plugins tell their host, through its functions of the same names. */
typedef struct secant_watcher {
    size_t size;
    void *user;
    bool (*uses)(void *user, secant_kind kind, secant_use use,
                 const char *path); /* false: no room */
    void (*helper)(void *user, secant_kind kind, int process);
} secant_watcher;

/* Sets the registry's one watcher, which must last until it is replaced; NULL for none. */
SECANT_API void secant_registry_watch(secant_registry *registry, const secant_watcher *watcher);

/* The file from which a registry's plugin was loaded. */
SECANT_API const char *secant_plugin_origin(const secant_plugin *plugin);

/* Whether a registry's plugin came from the folder of those that ship with the library. */
SECANT_API bool secant_plugin_is_shipped(const secant_plugin *plugin);

/* "init", "update" and so on; NULL past the last kind. */
SECANT_API const char *secant_kind_name(secant_kind kind);

/* The file that holds this library; the shipped plugins are found relative to it. */
SECANT_API const char *secant_library_path(void);

/* Their folder, or NULL if it is missing. */
SECANT_API const char *secant_shipped_folder(void);

/* The named methods, by index; NULL past the last. `description` may be NULL. */
SECANT_API const char *secant_named_method(size_t index, const char **description);

/* The keys of a method other than its plugins' options, in a list that ends with {0}. */
SECANT_API const secant_option *secant_method_keys(void);

/* A setting in force. */
typedef struct secant_value {
    const char *key; /* such as "memory" or "update.rank_tolerance" */
    secant_type type;
    double number;    /* NaN for text that is no number */
    const char *text; /* canonical: equal settings have equal text */
} secant_value;

/* After secant_method_check: every setting in force, defaults included, in a fixed order; NULL
 * past the last. Valid until the method changes. */
SECANT_API const secant_value *secant_method_value(const secant_method *method, size_t index);

/* A plugin, as a method uses it. */
typedef struct secant_part {
    const secant_plugin *plugin;
    const char *source;             /* the file that it reads, or NULL */
    const char *prefix;             /* of its options' keys: "init.", or "pairs.NAME." in a chain */
    const secant_setting *settings; /* those given, without the prefix */
    size_t setting_count;
    /* Whether it is one kind of the file of the key `use`; and whether an earlier part is too. */
    bool from_use, has_partner;
} secant_part;

/* After secant_method_check: the method's plugins, with a chain's in order; NULL past the last. */
SECANT_API const secant_part *secant_method_part(const secant_method *method, size_t index);

/* After secant_method_check: the method's first plugin of a kind, or NULL if it uses none. */
SECANT_API const secant_plugin *secant_method_plugin(const secant_method *method, secant_kind kind);

/* After secant_method_check: "max_iterations" or "max_evaluations" for n variables. */
SECANT_API double secant_method_limit(const secant_method *method, const char *key, size_t n);

/* After secant_method_check: the pairs that a run stores, which `memory = auto` chooses. They do
 * not depend on has_bounds. */
SECANT_API size_t secant_method_memory(const secant_method *method, size_t n, bool has_bounds);

/* After secant_method_check, these two say what a run that resumes `state` will use. The first
 * gives what the method's name meant in the release that saved it, which the caller destroys; or
 * NULL if the method is to be used as it is. The second gives the pairs that are stored. */
SECANT_API secant_method *secant_method_as_saved(const secant_method *method,
                                                 const secant_state *state);
SECANT_API size_t secant_state_memory(const secant_state *state, const secant_method *method,
                                      size_t n);

/* How to start one plugin. Set `size` to sizeof(secant_request). */
typedef struct secant_request {
    size_t size;
    const char *name; /* as for secant_registry_find */
    secant_kind kind;
    const secant_setting *settings; /* its options, with no "KIND." in front */
    size_t setting_count;
    size_t n, memory; /* unused for a problem */
    uint64_t seed;
    bool skip_create;        /* check the settings only, as `describe` needs */
    secant_context *partner; /* these two are as in secant_context */
    bool from_use;
} secant_request;

/* Starts a plugin; call it through context->plugin. A problem's n is then context->n. The registry
 * must outlive the context. Returns NULL on failure. */
SECANT_API secant_context *secant_context_create(secant_registry *registry,
                                                 const secant_request *request,
                                                 secant_error *error);
SECANT_API void secant_context_destroy(secant_context *context);

/* The message with which the plugin called host->fail, or NULL. */
SECANT_API const char *secant_context_failure(const secant_context *context);

/* secant_solve on a problem plugin, which stands in for the task's n, objective, diagonal and user.
 * task->x holds the start point, as plugin->start writes it. The problem's bounds hold unless the
 * task has its own. */
SECANT_API secant_code secant_solve_problem(secant_method *method, secant_context *problem,
                                            const secant_task *task, secant_result *result);

/* Writes a problem's Hessian at x times v: its own if problem->has_hessp, and otherwise central
 * differences of g, which keep within its bounds. */
SECANT_API secant_code secant_problem_hessp(secant_context *problem, const double *x,
                                            const double *v, double *hv, secant_error *error);

/* After secant_method_check: about the bytes that a solve of n variables takes. */
SECANT_API double secant_method_bytes(const secant_method *method, size_t n);

#ifdef __cplusplus
}
#endif
#endif
