#include "trace/watch.h"

#include <sys/stat.h>
#include <time.h>

typedef struct {
    char *place;
    digest content;
    const char *role; /* NULL for a file that is no input */
} used_file;

struct input_watch {
    secant_registry *registry;
    secant_watcher watcher;
    helper_usage *helpers;
    identity *known;
    trace_recorder *recorder;
    GPtrArray *files;    /* of used_file, in the order of first use */
    GHashTable *by_path; /* absolute path → used_file */
    GString *text;
    struct timespec opened;
    bool spawned;
};

static void free_file(void *item) {
    used_file *file = item;
    g_free(file->place);
    g_free(file);
}

static void append_file(const input_watch *watch, const used_file *file) {
    if (file->role) {
        inputs_append(watch->text, &(run_input){file->content, file->role, file->place});
    }
}

static bool publish(const input_watch *watch, size_t unchanged) {
    return !watch->recorder || recorder_set_inputs(watch->recorder, watch->text->str, unchanged);
}

static bool change_role(input_watch *watch, used_file *file, const char *role) {
    file->role = role;
    g_string_truncate(watch->text, 0);
    for (size_t i = 0; i < watch->files->len; i++) {
        append_file(watch, watch->files->pdata[i]);
    }
    return publish(watch, 0);
}

/* A file keeps its first role, unless it turns out to be the run's own, or the problem's too. */
static bool note(input_watch *watch, const char *path, const char *role) {
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    used_file *file = g_hash_table_lookup(watch->by_path, whole);
    if (file) {
        const bool shared = g_strcmp0(file->role, ROLE_METHOD) == 0 && g_strcmp0(role, ROLE_METHOD);
        return (file->role && !role) || shared ? change_role(watch, file, role) : true;
    }
    file = g_new(used_file, 1);
    *file = (used_file){identity_place(watch->known, path),
                        role ? identity_content(watch->known, path) : 0, role};
    g_ptr_array_add(watch->files, file);
    g_hash_table_insert(watch->by_path, g_steal_pointer(&whole), file);
    const size_t unchanged = watch->text->len;
    append_file(watch, file);
    return publish(watch, unchanged);
}

static bool is_system_state(const char *path) {
    return g_str_has_prefix(path, "/proc/") || g_str_has_prefix(path, "/sys/") ||
           g_str_has_prefix(path, "/dev/fd/") || g_str_has_prefix(path, "/dev/std");
}

/* An objective may start a program, and read its answer from a file. */
static bool came_from_command(const input_watch *watch, const char *path) {
    struct stat status;
    if (!watch->spawned || stat(path, &status) != 0) {
        return false;
    }
    const struct timespec changed = status.st_ctim;
    return changed.tv_sec != watch->opened.tv_sec ? changed.tv_sec > watch->opened.tv_sec
                                                  : changed.tv_nsec >= watch->opened.tv_nsec;
}

static bool hear(void *user, secant_kind kind, secant_use use, const char *path) {
    input_watch *watch = user;
    if (use == SECANT_SPAWNS) {
        watch->spawned = true;
        return true;
    }
    if (use == SECANT_WRITES || is_system_state(path) || came_from_command(watch, path)) {
        return note(watch, path, NULL);
    }
    const char *of_problem = use == SECANT_READS ? ROLE_DATA : ROLE_PROBLEM;
    return note(watch, path, kind == SECANT_PROBLEM ? of_problem : ROLE_METHOD);
}

static void hear_of_helper(void *user, secant_kind kind, int process) {
    const input_watch *watch = user;
    if (watch->helpers) {
        helpers_note(watch->helpers, kind, process);
    }
}

input_watch *watch_open(secant_registry *registry, identity *known, trace_recorder *recorder,
                        helper_usage *helpers) {
    input_watch *watch = g_new(input_watch, 1);
    *watch = (input_watch){.registry = registry,
                           .watcher = {sizeof(secant_watcher), watch, hear, hear_of_helper},
                           .helpers = helpers,
                           .known = known,
                           .recorder = recorder,
                           .files = g_ptr_array_new_with_free_func(free_file),
                           .by_path = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                           .text = g_string_new("")};
    clock_gettime(CLOCK_REALTIME_COARSE, &watch->opened); /* the clock that stamps files */
    secant_registry_watch(registry, &watch->watcher);
    return watch;
}

void watch_close(input_watch *watch) {
    if (watch) {
        secant_registry_watch(watch->registry, NULL);
        g_hash_table_unref(watch->by_path);
        g_ptr_array_unref(watch->files);
        g_string_free(watch->text, true);
        g_free(watch);
    }
}

void watch_ignore(input_watch *watch, const char *path) { note(watch, path, NULL); }

const char *watch_inputs(const input_watch *watch) { return watch->text->str; }
