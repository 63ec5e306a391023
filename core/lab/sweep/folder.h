/* A sweep's folder: results.h5, and in journal/ the finished runs from which it is made. */
#ifndef SECANT_SWEEP_FOLDER_H
#define SECANT_SWEEP_FOLDER_H

#include "sweep/plan.h"
#include "sweep/store.h"

typedef enum {
    FOLDER_READ, /* changes nothing */
    FOLDER_ADD,  /* adds runs, beside any other process */
    FOLDER_OWN   /* also writes results.h5, which one process at a time may do */
} folder_access;

typedef struct {
    char *path, *results;
    char *copies; /* the folder of the user's code, as the runs read it */
    run_store *store;
    folder_access access;
    bool needs_points;   /* the config has keep_x */
    const char *keeping; /* its keep_iterations */
    int64_t redo_before; /* if not 0, runs that finished since then are not made again */
    int lock;
    digest published; /* the `contents` of results.h5 */
} sweep_folder;

/* The config decides which stored runs are up to date. Returns NULL on failure. */
sweep_folder *folder_open(const char *path, const sweep_config *config, folder_access access,
                          secant_error *error);
void folder_close(sweep_folder *folder);

/* Sets redo_before, so that the runs which this process adds count as later. */
void folder_redo_only_before(sweep_folder *folder, int64_t time);

/* The config's origin, with the inputs of its finished runs; NULL if it has no origin. */
json_t *folder_list_files(const sweep_folder *folder, const sweep_config *config);

/* Keeps a copy of the code among a run's inputs. */
void folder_keep_inputs(const sweep_folder *folder, const sweep_config *config, const char *inputs);

/* Records which runs the folder is to hold, and reads that back. */
secant_code folder_write_plan(const sweep_folder *folder, const sweep_config *config,
                              secant_error *error);
sweep_config *folder_read_plan(const char *path, secant_error *error);

/* Brings results.h5 up to date with the config's finished runs, if there are any. */
secant_code folder_publish(sweep_folder *folder, const sweep_config *config, secant_error *error);

#endif
