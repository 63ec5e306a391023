/* Every run that has finished in a folder, whichever config asked for it.
 *
 * Each process writes a journal of its own, so writers need no locks. It is NAME.open while it
 * grows, and is committed by renaming it to NAME.runs. */
#ifndef SECANT_SWEEP_STORE_H
#define SECANT_SWEEP_STORE_H

#include "sweep/journal.h"

typedef struct run_store run_store;

typedef struct {
    digest id; /* the planned one, and the digest of its inputs */
    const char *inputs, *keeping;
    int64_t finished;
    off_t offset;
    int journal; /* -1 for a run that is only noted */
    secant_status status;
    bool has_point;
} stored_run;

/* Reads the journals in `folder`, which need not exist. Returns NULL on failure. */
run_store *store_open(const char *folder, secant_error *error);
void store_close(run_store *store);

size_t store_count(const run_store *store);
bool store_has(const run_store *store, digest id);

/* Whether the files that a run read are unchanged. Until one is set, all are taken to be. */
typedef bool (*store_judge)(const void *user, const char *inputs);
void store_set_judge(run_store *store, store_judge judge, const void *user);

/* The latest run that was planned under this id and whose inputs are unchanged, or NULL. */
const stored_run *store_find(const run_store *store, digest planned);

/* `trace` may be NULL; it lasts until the next call. */
secant_code store_read(run_store *store, const stored_run *run, run_outcome *outcome,
                       trace_view *trace, secant_error *error);

/* A time after that of every run here, in microseconds since 1970. */
int64_t store_next_time(const run_store *store);

/* Runs that are added later count as no older than that, whatever this machine's clock says. */
void store_set_least_time(run_store *store, int64_t time);

/* Once it returns, the run outlives this process; within seconds, a power cut too. */
secant_code store_add(run_store *store, digest planned, const run_outcome *outcome,
                      const trace_view *trace, secant_error *error);

/* Marks a run that is kept elsewhere as finished. It cannot be read. */
void store_note(run_store *store, const journal_entry *entry);

/* Call often: it sends what was added to the disk every few seconds. */
secant_code store_tick(run_store *store, secant_error *error);

/* Commits this process's journal. A later store_add starts another. */
secant_code store_commit(run_store *store, secant_error *error);

#endif
