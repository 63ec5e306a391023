/* Making the runs of a config that its folder lacks. */
#ifndef SECANT_SWEEP_SWEEP_H
#define SECANT_SWEEP_SWEEP_H

#include "sweep/folder.h"

typedef enum { REDO_NONE, REDO_FAILED, REDO_ALL } redo_policy;

bool sweep_needs(const sweep_folder *folder, digest id, redo_policy redo);

/* Those of `runs` that are to be made. */
GArray *sweep_pending(const sweep_config *config, const sweep_folder *folder, const GArray *runs,
                      redo_policy redo);

/* Loads each problem and method's script of `runs` once, in a worker, so that a bad one is refused
 * before anything runs. Also refuses a run that this machine's memory cannot hold, and lowers
 * *jobs to as many as it can. */
secant_code sweep_survey(const sweep_config *config, const GArray *runs, size_t *jobs,
                         secant_error *error);

/* The same for runs that are made elsewhere, in tasks of that many bytes; `setting` names their
 * source in a refusal. It uses one worker, since a login node is shared. */
secant_code sweep_survey_for_tasks(const sweep_config *config, const GArray *runs, double bytes,
                                   const char *setting, secant_error *error);

/* Loads, in workers, the problems that may choose their own family, and notes it in the config. */
secant_code sweep_learn_families(sweep_config *config, size_t jobs, secant_error *error);

/* Makes the runs and commits them. An owner also writes results.h5 now and then, but not at the
 * end. After a failure or a signal, the runs that had finished are kept. */
secant_code sweep_make(const sweep_config *config, sweep_folder *folder, const GArray *runs,
                       size_t jobs, secant_error *error);

/* The most threads that any method asks for; `all` stands for threads = 0. */
size_t sweep_threads(const sweep_config *config, size_t all);
bool sweep_takes_all_threads(const sweep_config *config);

/* One for each CPU, shared out among the threads of the widest method. */
size_t sweep_default_jobs(const sweep_config *config);

/* The resident bytes at which a run is ended. */
double sweep_memory_limit(const sweep_config *config);

#endif
