#include "sweep/folder.h"

#include "support/error.h"
#include "sweep/adopt.h"
#include "sweep/manifest.h"
#include "trace/used_files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static char *journal_path(const char *folder, const char *name) {
    return g_build_filename(folder, "journal", name, NULL);
}

/* A POSIX lock ends with its process, and workers do not inherit it. A file system without locks
 * is let through: two owners then repeat each other's work, but lose nothing. */
static secant_code take_lock(sweep_folder *folder, secant_error *error) {
    g_autofree char *path = journal_path(folder->path, "lock");
    folder->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (folder->lock < 0) {
        return error_set(error, SECANT_FAILED, "%s: cannot write it: %s", path, strerror(errno));
    }
    if (lockf(folder->lock, F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN)) {
        return error_set(error, SECANT_FAILED,
                         "%s: another sweep is running in this folder; wait for it to end, or "
                         "choose another --out",
                         folder->path);
    }
    return SECANT_OK;
}

/* What an owner was writing when it was killed. */
static void remove_partial_results(const sweep_folder *folder) {
    g_autoptr(GDir) listing = g_dir_open(folder->path, 0, NULL);
    for (const char *name = NULL; listing && (name = g_dir_read_name(listing));) {
        if (g_pattern_match_simple("results.h5.*.partial", name)) {
            g_autofree char *path = g_build_filename(folder->path, name, NULL);
            unlink(path);
        }
    }
}

static secant_code prepare(sweep_folder *folder, secant_error *error) {
    g_autofree char *journals = journal_path(folder->path, NULL);
    if (folder->access != FOLDER_READ && g_mkdir_with_parents(journals, 0777) != 0) {
        return error_set(error, errno == ENOTDIR ? SECANT_BAD_INPUT : SECANT_FAILED,
                         "%s: cannot make this folder: %s", folder->path, strerror(errno));
    }
    const bool owner = folder->access == FOLDER_OWN;
    if (owner && take_lock(folder, error)) {
        return error->code;
    }
    if (owner) {
        remove_partial_results(folder);
    }
    folder->store = store_open(journals, error);
    if (!folder->store) {
        return error->code;
    }
    return adopt_results(folder->store, folder->results, owner, &folder->published, error);
}

static bool is_up_to_date(const void *config, const char *inputs) {
    return !config_inputs_changed(config, &(inputs_reader){.rest = inputs}, false);
}

sweep_folder *folder_open(const char *path, const sweep_config *config, folder_access access,
                          secant_error *error) {
    sweep_folder *folder = g_new(sweep_folder, 1);
    *folder = (sweep_folder){.path = g_strdup(path),
                             .results = g_build_filename(path, "results.h5", NULL),
                             .copies = journal_path(path, "files"),
                             .access = access,
                             .needs_points = config->keep_x,
                             .keeping = config->keep_iterations,
                             .lock = -1};
    if (prepare(folder, error)) {
        folder_close(folder);
        return NULL;
    }
    store_set_judge(folder->store, is_up_to_date, config);
    return folder;
}

void folder_close(sweep_folder *folder) {
    if (!folder) {
        return;
    }
    store_close(folder->store);
    if (folder->lock >= 0) {
        close(folder->lock);
    }
    g_free(folder->path);
    g_free(folder->results);
    g_free(folder->copies);
    g_free(folder);
}

void folder_redo_only_before(sweep_folder *folder, int64_t time) {
    folder->redo_before = time;
    store_set_least_time(folder->store, time);
}

json_t *folder_list_files(const sweep_folder *folder, const sweep_config *config) {
    json_t *listing = json_deep_copy(config->origin);
    identity *known = used_files_identity(listing);
    const char *previous = NULL;
    for (size_t i = 0; listing && i < plan_count(config); i++) {
        const stored_run *stored = store_find(folder->store, plan_run(config, i).id);
        if (stored && g_strcmp0(stored->inputs, previous) != 0) {
            used_files_add_inputs(listing, known, previous = stored->inputs);
        }
    }
    identity_destroy(known);
    return listing;
}

void folder_keep_inputs(const sweep_folder *folder, const sweep_config *config,
                        const char *inputs) {
    if (inputs && *inputs) {
        json_auto_t *listing = used_files_new(NULL);
        used_files_add_inputs(listing, config->files, inputs);
        used_files_keep(listing, config->files, folder->copies);
    }
}

secant_code folder_write_plan(const sweep_folder *folder, const sweep_config *config,
                              secant_error *error) {
    config_list_files(config);
    /* Looking a run up looks at its inputs, and so the plan can tell a merge which are stale. */
    json_auto_t *listing = folder_list_files(folder, config);
    used_files_keep(listing, config->files, folder->copies);
    g_autofree char *path = journal_path(folder->path, "plan.jsonl");
    return manifest_write(path, config, error);
}

sweep_config *folder_read_plan(const char *path, secant_error *error) {
    g_autofree char *file = journal_path(path, "plan.jsonl");
    return manifest_read(file, error);
}
