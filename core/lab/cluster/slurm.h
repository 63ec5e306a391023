/* A sweep as a Slurm job array of shards, and a job that merges them. */
#ifndef SECANT_CLUSTER_SLURM_H
#define SECANT_CLUSTER_SLURM_H

#include "sweep/sweep.h"

typedef struct {
    GPtrArray *flags;    /* of sbatch, for both jobs; a later one wins */
    size_t shards, jobs; /* tasks in the array; workers in each */
    size_t throttle;     /* the most tasks that run at once; 0 for no limit */
    size_t cpus;         /* of each task; 0 for a whole node */
} slurm_settings;

/* Reads a config's `slurm` table, which may be NULL. The caller frees `flags` either way. */
secant_code slurm_read(const json_t *table, slurm_settings *settings, secant_error *error);

/* The value of the last flag that starts so, or else of sbatch's variable for it, or NULL. */
const char *slurm_value(const slurm_settings *settings, const char *flag, const char *variable);

/* The memory of each task, and the name of what has set it; infinite if Slurm is left to choose. */
double slurm_task_bytes(const slurm_settings *settings, const char **setting);

typedef struct {
    const sweep_config *config;
    const char *folder; /* absolute */
    const char *const *plugin_paths;
    redo_policy redo;
    int64_t redo_before; /* so that a requeued task does not make its own runs again */
    const bool *wanted;  /* for each shard, whether it has runs to make */
} slurm_request;

/* The flags that only the array has, apart from --array. The caller frees them. */
char **slurm_array_flags(const slurm_settings *settings);

/* The caller frees each script. */
char *slurm_array_script(const slurm_settings *settings, const slurm_request *request);
char *slurm_merge_script(const slurm_settings *settings, const slurm_request *request);

/* The most tasks that an array may have, and the name of that limit; Slurm's default if the cluster
 * does not say. */
size_t slurm_most_tasks(const slurm_settings *settings, const char **limit);

/* Refuses while an earlier array for the folder is still in the queue. */
secant_code slurm_check_queue(const char *folder, secant_error *error);

/* Keeps the scripts and their logs in FOLDER/slurm/, sends both jobs and prints their ids. */
secant_code slurm_send(const slurm_settings *settings, const slurm_request *request,
                       secant_error *error);

#endif
